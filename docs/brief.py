"""Makes docs/images/brief.png: the first page of the report on two made-up drugs.

Run `python -m docs.brief` after a change to the report. It needs LibreOffice and Poppler's `pdftoppm`.
"""

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import sequela
from sequela import analyses

PICTURE = Path(__file__).parent / "images" / "brief"
DRUGS = {
    "Drug A": {"annual_cost": 1900, "hba1c_change": -0.6, "first_chd_ratio": 0.89, "heart_failure_ratio": 0.68},
    "Drug B": {"annual_cost": 3900, "hba1c_change": -0.8, "first_chd_ratio": 0.75, "heart_failure_ratio": 0.86},
}
INTERVALS = {
    "heart_failure_ratio@Drug A": (0.6, 0.77),
    "first_chd_ratio@Drug B": (0.67, 0.84),
}
BUDGET = {"members": 500_000, "population": 30_000, "uptake": [0.1, 0.2, 0.3]}


def two_drug_study() -> sequela.Study:
    study = sequela.load("diabetes-current").without_strategy("New drug")
    study = study.with_values({"cohorts.age": "45-54,55-64,65-74"})
    for name, values in DRUGS.items():
        study = study.with_strategy(name, {f"generic.{key}": each for key, each in {"given": True, **values}.items()})
    for name, (low, high) in INTERVALS.items():
        study = study.with_uncertainty(f"generic.{name}", analyses.Uncertainty("lognormal", low=low, high=high))
    return replace(study, title="Two made-up drugs for type 2 diabetes").with_analysis("budget", BUDGET)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        included = "tornado,prices,psa,budget"
        analyses.write_report(two_drug_study(), Path(folder, "report.docx"), include=included, appendix="no")
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        for command in (
            ["soffice", profile, "--headless", "--convert-to", "pdf", "report.docx"],
            ["pdftoppm", "-png", "-singlefile", "-r", "100", "-H", "900", "report.pdf", str(PICTURE)],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)


if __name__ == "__main__":
    main()
