# promtool test rules monitoring/edgefreq.test.yml
rule_files: [edgefreq.rules.yml]
evaluation_interval: 1m

tests:
  - name: a sound node raises nothing
    interval: 1m
    input_series:
      - { series: 'up{job="edgefreq"}', values: 1x30 }
      - { series: 'edgefreq_problem{part="signal"}', values: 0x30 }
      - { series: 'edgefreq_problems_total{part="signal"}', values: 2x30 }
      - { series: 'edgefreq_damaged_files', values: 0x30 }
      - { series: 'edgefreq_simulated', values: 0x30 }
      - { series: 'edgefreq_lost_samples_total', values: 0+60x30 }
      - { series: 'edgefreq_time_synchronised', values: 1x30 }
      - { series: 'edgefreq_time_error_seconds', values: 1x30 }
      - { series: 'edgefreq_events_total{kind="under"}', values: 3x30 }
    promql_expr_test:
      - expr: &firing count by (alertname, part) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples: []

  - name: it is gone
    interval: 1m
    input_series:
      - { series: 'up{job="edgefreq"}', values: 1 0 0 0 1 }
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - { labels: '{alertname="EdgeFreqUnreachable"}', value: 1 }
      - expr: *firing
        eval_time: 4m
        exp_samples: []

  - name: it cannot detect
    interval: 1m
    input_series:
      - { series: 'edgefreq_problem{part="adc"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="signal"}', values: 0 0 1 1 1 0 }
    promql_expr_test:
      - expr: *firing
        eval_time: 1m
        exp_samples: []
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - { labels: '{alertname="EdgeFreqCannotDetect", part="adc"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDetect", part="signal"}', value: 1 }
      - expr: *firing
        eval_time: 5m
        exp_samples: []

  - name: it cannot store
    interval: 1m
    input_series:
      - { series: 'edgefreq_problem{part="journal"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="captures"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="history"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="clock"}', values: 0 0 1 1 1 0 }
    promql_expr_test:
      - expr: *firing
        eval_time: 1m
        exp_samples: []
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - { labels: '{alertname="EdgeFreqCannotStore", part="journal"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotStore", part="captures"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotStore", part="history"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotStore", part="clock"}', value: 1 }
      - expr: *firing
        eval_time: 5m
        exp_samples: []

  - name: it cannot deliver
    interval: 1m
    input_series:
      - { series: 'edgefreq_problem{part="gpio"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="mqtt"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="pmu"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="modbus"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="http"}', values: 0 0 1 1 1 0 }
      - { series: 'edgefreq_problem{part="console"}', values: 0 0 1 1 1 0 }
    promql_expr_test:
      - expr: *firing
        eval_time: 1m
        exp_samples: []
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="gpio"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="mqtt"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="pmu"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="modbus"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="http"}', value: 1 }
          - { labels: '{alertname="EdgeFreqCannotDeliver", part="console"}', value: 1 }
      - expr: *firing
        eval_time: 5m
        exp_samples: []

  - name: a problem falls between two scrapes
    interval: 1m
    input_series:
      - { series: 'edgefreq_problem{part="captures"}', values: 0x20 }
      - { series: 'edgefreq_problems_total{part="captures"}', values: 0 0 1x18 }
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - { labels: '{alertname="EdgeFreqHadProblem", part="captures"}', value: 1 }
      - expr: *firing
        eval_time: 20m
        exp_samples: []

  - name: damage is found, and later more
    interval: 1m
    input_series:
      - { series: 'edgefreq_damaged_files', values: 0 1x1500 2x5 }
    promql_expr_test:
      - expr: *firing
        eval_time: 1m
        exp_samples:
          - { labels: '{alertname="EdgeFreqDamagedFiles"}', value: 1 }
      - expr: *firing
        eval_time: 1450m
        exp_samples: []
      - expr: *firing
        eval_time: 1503m
        exp_samples:
          - { labels: '{alertname="EdgeFreqDamagedFiles"}', value: 1 }

  - name: it simulates
    interval: 1m
    input_series:
      - { series: 'edgefreq_simulated', values: 1 }
    promql_expr_test:
      - expr: *firing
        eval_time: 0m
        exp_samples:
          - { labels: '{alertname="EdgeFreqSimulated"}', value: 1 }

  - name: it loses samples
    interval: 1m
    input_series:
      - { series: 'edgefreq_lost_samples_total', values: 0+6000x15 }
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="EdgeFreqLosesSamples"}', value: 1 }

  - name: nothing keeps its time
    interval: 1m
    input_series:
      - { series: 'edgefreq_time_synchronised', values: 0x20 }
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="EdgeFreqTimeUnsure"}', value: 1 }

  - name: its time server has gone
    interval: 1m
    input_series:
      - { series: 'edgefreq_time_synchronised', values: 1x90 }
      - { series: 'edgefreq_time_error_seconds', values: 0+0.03x90 }
    promql_expr_test:
      - expr: *firing
        eval_time: 60m
        exp_samples: []
      - expr: *firing
        eval_time: 90m
        exp_samples:
          - { labels: '{alertname="EdgeFreqTimeUnsure"}', value: 1 }

  - name: a dip falls between two scrapes
    interval: 1m
    input_series:
      - { series: 'edgefreq_events_total{kind="under"}', values: 0 0 1x10 }
    promql_expr_test:
      - expr: *firing
        eval_time: 2m
        exp_samples:
          - { labels: '{alertname="EdgeFreqExcursion"}', value: 1 }
      - expr: *firing
        eval_time: 10m
        exp_samples: []

  - name: a hub finds an island, loses a node, and then fails
    interval: 1m
    input_series:
      - { series: 'edgefreq_hub_open_incidents{kind="island",simulated="true"}', values: 1x9 }
      - { series: 'edgefreq_hub_open_incidents{kind="island",simulated="false"}', values: 0 1 0x7 }
      - { series: 'edgefreq_hub_node_online{device="a",simulated="false"}', values: 1 1 0 0 0 1x4 }
      - { series: 'edgefreq_hub_healthy', values: 1x5 0x3 }
    promql_expr_test:
      - expr: *firing
        eval_time: 0m
        exp_samples: []
      - expr: *firing
        eval_time: 1m
        exp_samples:
          - { labels: '{alertname="EdgeFreqIsland"}', value: 1 }
      - expr: *firing
        eval_time: 4m
        exp_samples:
          - { labels: '{alertname="EdgeFreqNodeOffline"}', value: 1 }
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - { labels: '{alertname="EdgeFreqHubFailing"}', value: 1 }
