# Downloading ALARM's files. One that is already there is no rule's output, so none can delete it.


MISSING_FILES = {path.name: study for study in STUDIES.values() for path in study.to_fetch}


rule fetch_alarm:
    """Download one file from Dataverse, and verify it."""
    localrule: True
    wildcard_constraints:
        file="|".join(map(re.escape, MISSING_FILES)) or "nothing is missing",
    output:
        file=str(Path(SETTINGS.alarm_dir).expanduser().absolute() / "{file}"),
    params:
        code=code("fetch_alarm"),
        url=SETTINGS.dataverse_url,
        version=SETTINGS.alarm_version,
        missing=lambda wildcards: [*map(str, MISSING_FILES[wildcards.file].to_fetch)],
    log:
        str(RESULTS / ".logs" / "fetch_{file}.log"),
    threads: 1
    resources:
        mem_mb=300,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/fetch_alarm.py"
