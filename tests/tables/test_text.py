from hake.tables.text import legible


def test_a_file_name_from_an_ascii_locale_keeps_its_accents():
    assert legible("églefin".encode().decode("ascii", "surrogateescape")) == "églefin"
