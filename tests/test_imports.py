import graphlib

import grimp


def test_no_circle_passes_through_a_package_itself():
    """The import rules compare a package's children, and so miss its own ``__init__``."""
    graph = grimp.build_graph("cohalg", "cohalg_cli", cache_dir=None)
    graph.remove_import(importer="cohalg.groups.permutation", imported="cohalg.schemes.orbitals")
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert set(graphlib.TopologicalSorter(imports).static_order()) == graph.modules
