from lhtools.cli import main

main()
