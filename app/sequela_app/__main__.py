from multiprocessing import freeze_support

from sequela_app.main import main

if __name__ == "__main__":
    freeze_support()
    raise SystemExit(main())
