from hake.tables.memo import parsed_once
from hake.tables.table import read_table
from hake.tables.toml import read_toml


def test_a_file_is_parsed_once_within_the_block_and_afresh_after_it(tmp_path):
    table, document = tmp_path / "a.csv", tmp_path / "a.toml"

    def save_and_read(number):
        table.write_text(f"x,y\n{number},0\n")
        document.write_text(f"x = {number}")
        return read_table(table, {"x": ()}).numbers("x")[0], read_toml(document)["x"]

    with parsed_once():
        assert save_and_read(1) == (1, 1)
        with parsed_once():
            assert save_and_read(2) == (1, 1)
        assert read_table(table, {"x": ()}, delimiter="comma").numbers("x")[0] == 2
    assert save_and_read(3) == (3, 3)
    assert save_and_read(4) == (4, 4)


def test_one_reader_cannot_change_what_the_next_sees(tmp_path):
    (path := tmp_path / "a.toml").write_text("format = 2\n[units]\ncatch = 't'")
    with parsed_once():
        read_toml(path, 2)["units"].clear()
        assert read_toml(path, 2) == {"units": {"catch": "t"}}
