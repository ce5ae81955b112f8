from frp.cli import main

main()
