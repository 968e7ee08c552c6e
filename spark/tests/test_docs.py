import re

import pytest
from support import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def blocks_of(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(blocks_of, PAGES)), ids=lambda page: page.name)
def test_python_blocks_run(spark, home, page):
    names = {"spark": spark}
    for block in blocks_of(page):
        exec(compile(block, page.name, "exec"), names)
        for target in re.findall(r"\.save\(\"([^\"]+)\"\)", block):
            assert any((home / target).iterdir())
