from pctsp.cli import main

main()
