# Prometheus alert rules for nodes that are scraped as the job "edgefreq", and hubs as "edgefreq-hub".
# A node's page, status and log give the cause of each problem.
groups:
  - name: edgefreq
    rules:
      - alert: EdgeFreqUnreachable
        expr: up{job="edgefreq"} == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} does not answer" }

      - alert: EdgeFreqCannotDetect
        expr: edgefreq_problem{part=~"adc|signal"} == 1
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} measures nothing" }

      - alert: EdgeFreqCannotStore
        expr: edgefreq_problem{part=~"journal|captures|history|clock"} == 1
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} cannot store its {{ $labels.part }}" }

      # Every other part, so that one which a later release adds is covered too.
      - alert: EdgeFreqCannotDeliver
        expr: edgefreq_problem{part!~"adc|signal|journal|captures|history|clock"} == 1
        for: 30s
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} cannot deliver by {{ $labels.part }}" }

      # A problem can come and go between two scrapes, as when one capture is lost.
      - alert: EdgeFreqHadProblem
        expr: increase(edgefreq_problems_total[15m]) > 0 unless edgefreq_problem == 1
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} has had a problem with {{ $labels.part }}" }

      # Damage stays on the disk until it is deleted, so this fires only for a day.
      - alert: EdgeFreqDamagedFiles
        expr: edgefreq_damaged_files > 0 unless edgefreq_damaged_files <= edgefreq_damaged_files offset 1d
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} has found damaged files; check its card" }

      - alert: EdgeFreqSimulated
        expr: edgefreq_simulated == 1
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} runs a simulation, and watches no grid" }

      # About one sample in a hundred.
      - alert: EdgeFreqLosesSamples
        expr: rate(edgefreq_lost_samples_total[5m]) > 30
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} loses samples" }

      # Under systemd-timesyncd the error passes 2 s when two polls have had no answer.
      - alert: EdgeFreqTimeUnsure
        expr: edgefreq_time_synchronised == 0 or edgefreq_time_error_seconds > 2
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} is not sure of the time of day" }

      # A scrape sees one reading, and would miss a short dip.
      - alert: EdgeFreqExcursion
        expr: increase(edgefreq_events_total{kind=~"under|over|stage_trip"}[5m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} has raised {{ $labels.kind }}" }

  - name: edgefreq-hub
    rules:
      - alert: EdgeFreqHubFailing
        expr: up{job="edgefreq-hub"} == 0 or edgefreq_hub_healthy == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "The hub {{ $labels.instance }} is gone, or cannot do its job" }

      - alert: EdgeFreqNodeOffline
        expr: edgefreq_hub_node_online{simulated="false"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The hub does not hear {{ $labels.device }}" }

      - alert: EdgeFreqIsland
        expr: edgefreq_hub_open_incidents{kind="island",simulated="false"} > 0
        labels: { severity: critical }
        annotations: { summary: "The hub {{ $labels.instance }} has found an island" }
