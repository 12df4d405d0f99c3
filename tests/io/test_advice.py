"""An ambiguous file gets one message, and each option that it names makes the file readable."""

import re
import shlex

import click
import pytest

import lhtools as lh
from lhtools.cli import commands

RATES = "alpha,omega,Sj,Sa,m"
# The file, and what a user would put for the capitals in its message.
AMBIGUOUS = [
    ("age,qx,mx\n0,0,0\n1,.2,2\n2,1,0\n", {}),
    ("age,Survie,mx\n0,1,0\n1,.5,2\n2,.4,2\n", {}),
    ("age,px,mx\n0,.5,0\n2,.5,2\n5,0,2\n", {}),
    ("age,px,mx\n1,.5,0\n2,0,3\n", {"--s1,": "--s1 0.5"}),
    ("age,lx,mx\n0,1,5\n1,.5,2\n", {}),
    ("age,lx,px,mx\n0,1,.9,0\n1,.5,.2,2\n2,.4,0,2\n", {"lx=HEADER": "lx=lx", "px=HEADER": "px=px"}),
    ("age,lx,mx\n0,1,0\n1,.5,2\n2,.4,\n3,.2,2\n", {}),
    ("age,lx,eggs\n0,1,0\n1,.5,2\n", {"HEADER": "eggs"}),
    ("x,nx,Fx\n0,1000,0\n1,500,3\n", {"HEADER": "Fx"}),
    ("plot,age,lx,mx\n7,0,1,0\n7,1,.5,2\n8,0,1,0\n8,1,.5,4\n", {"HEADER": "plot"}),
    (f"{RATES},F\n1,5,.5,.6,2,1\n", {"m=HEADER": "m=m", "F=HEADER": "F=F"}),
    (f"{RATES},Calf survival\n1,1,.5,0,4,.25\n", {"HEADER": "'Calf survival'"}),
    (f'{RATES}\n1,5,1,1,"1,200"\n', {}),
    (f"{RATES}\n1,5,.5,6,2\n1,5,.5,.6,2\n", {}),
    (".5,0,2\n.25,.5,0\n0,.25,.5\n", {}),
    ("0,.5,0\n0,0,.7\n.3,0,.65\n", {"--fertility-rows": "--fertility-rows 1"}),
    ("0,0,2\n.25,0,3\n0,.5,0\n", {"--fertility-rows": "--fertility-rows 1,2"}),
    ("0,1,2\n.5,,0\n0,.5,0\n", {}),
    ("plot,from,to,value\n7,1,2,.5\n7,2,1,3\n8,1,2,.4\n8,2,1,3\n", {"HEADER": "plot"}),
]
OPTIONS = {name: p for p in commands.commands["analyze"].params for name in p.opts}


def advice(message):
    """Each option that the message names, with its value if it takes one."""
    for name, value in re.findall(r"(--[a-z1-]+)(?=(?: ('[^']*'|\w+='[^']*'|\S+))?)", message):
        value = value if len(value) == 1 else value.rstrip(",.):")
        yield [name] if OPTIONS[name].is_flag else [name, *shlex.split(value)]


@pytest.mark.parametrize(("text", "filled_in"), AMBIGUOUS)
def test_following_the_message_works(text, filled_in, file, tmp_path):
    path = file(text)
    with pytest.raises(lh.InputError) as error:
        lh.analyze(path)
    message = str(error.value).removeprefix(str(path))
    for blank, value in filled_in.items():
        message = message.replace(blank, value)
    fixes = list(advice(message))
    assert fixes
    for fix in fixes:
        arguments = ["analyze", str(path), *fix, "--out", str(tmp_path / "out.csv")]
        try:
            commands.main(arguments, standalone_mode=False)
        except (lh.InputError, click.ClickException) as failure:
            pytest.fail(f"{fix} was advised, but gives: {failure}")
