"""Back ends for reduced models. Whatever a back end returns, the bound drawn from it is safe."""
