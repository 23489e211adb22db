"""What a build has works, and what it lacks is named when it is asked for."""

import pytest

XML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="urn:x:">
<rdf:Description rdf:about="urn:a"><x:p>b</x:p></rdf:Description></rdf:RDF>"""
LINE = "<urn:a> <urn:p> <urn:b> .\n"


@pytest.mark.parametrize(
    ("feature", "name", "text", "options"),
    [
        ("metis", "METIS", LINE, ["-a", "metis"]),
        ("expat", "expat", XML, []),
        ("raptor2", "expat", XML, []),
    ],
)
def test_a_missing_library_is_named(gpart, features, feature, name, text, options):
    run = gpart("-", "--device", "cpu", "-k", 1, *options, input=text, status=None)
    missing = feature not in features
    assert (run.returncode != 0, name in run.stderr) == (missing, missing)
    assert (gpart.cwd / "gpart-out").exists() != missing


def test_a_missing_cuda_module_is_named(gpart, features):
    run = gpart("-", "--device", 999, input=LINE, status=3, env={"GPART_CUDA_MODULE": ""})
    assert ("without its CUDA module" in run.stderr) == ("cuda" not in features)


def test_plain_gpart_under_a_launcher_names_gpart_mpi(gpart, features):
    message = gpart("devices", env={"OMPI_COMM_WORLD_RANK": 1}).stderr
    assert "gpart-mpi" in message
    assert ("built without MPI" in message) == ("mpi" not in features)
    assert gpart("devices", env={"OMPI_COMM_WORLD_RANK": 0}).stderr == ""
