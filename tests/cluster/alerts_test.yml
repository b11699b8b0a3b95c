# For `promtool test rules`. In each case one run is well and one is not.
rule_files: [../../deploy/monitoring/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - {series: 'ludus_learner_training{run="well"}', values: 1x30}
      - {series: 'ludus_learner_training{run="ended"}', values: 1 0 stale}
      - {series: 'ludus_learner_training{run="ill"}', values: 1 1 stale}
      - {series: 'ludus_learner_training{run="moved", instance="old"}', values: 1 stale}
      - {series: 'ludus_learner_training{run="moved", instance="new"}', values: _ 1 0 stale}
    alert_rule_test:
      - {eval_time: 4m, alertname: LudusLearnerDown}
      - eval_time: 20m
        alertname: LudusLearnerDown
        exp_alerts:
          - exp_labels: {run: ill, severity: critical}
            exp_annotations: {summary: The learner of ill does not answer.}

  - interval: 1m
    input_series:
      - {series: 'ludus_learner_training{run="well"}', values: 1x30}
      - {series: 'ludus_learner_training{run="ill"}', values: 1x30}
      - {series: 'ludus_learner_training{run="ended"}', values: 0x30}
      - {series: 'ludus_learner_training{run="records"}', values: 1x30}
      - {series: 'ludus_learner_self_play{run="well"}', values: 1x30}
      - {series: 'ludus_learner_self_play{run="ill"}', values: 1x30}
      - {series: 'ludus_learner_self_play{run="ended"}', values: 1x30}
      - {series: 'ludus_learner_self_play{run="records"}', values: 0x30}
      - {series: 'ludus_learner_steps_total{run="well"}', values: 0+10x30}
      - {series: 'ludus_learner_steps_total{run="ill"}', values: 0+10x5 50x25}
      - {series: 'ludus_learner_steps_total{run="ended"}', values: 50x30}
      - {series: 'ludus_learner_games_total{run="well"}', values: 0+10x30}
      - {series: 'ludus_learner_games_total{run="ill"}', values: 0+10x5 50x25}
      - {series: 'ludus_learner_games_total{run="ended"}', values: 50x30}
      - {series: 'ludus_learner_games_total{run="records"}', values: 50x30}
    alert_rule_test:
      - {eval_time: 12m, alertname: LudusLearnerStalled}
      - {eval_time: 12m, alertname: LudusNoGames}
      - eval_time: 25m
        alertname: LudusLearnerStalled
        exp_alerts:
          - exp_labels: {run: ill, severity: critical}
            exp_annotations:
              summary: The learner of ill makes no steps. Its /readyz says what it waits for.
      - eval_time: 25m
        alertname: LudusNoGames
        exp_alerts:
          - exp_labels: {run: ill, severity: critical}
            exp_annotations: {summary: No games reach the learner of ill.}

  - interval: 1m
    input_series:
      - {series: 'ludus_learner_training{run="well"}', values: 1x420}
      - {series: 'ludus_learner_training{run="ill"}', values: 1x420}
      - {series: 'ludus_learner_training{run="pinned"}', values: 1x420}
      - {series: 'ludus_evaluator_best_time_seconds{run="well"}', values: 0+60x420}
      - {series: 'ludus_evaluator_best_time_seconds{run="ill"}', values: 0x420}
      - {series: 'ludus_evaluator_best_time_seconds{run="pinned"}', values: 0x420}
      - {series: 'ludus_evaluator_best_pinned{run="pinned"}', values: 1x420}
    alert_rule_test:
      - {eval_time: 5h, alertname: LudusNoPromotion}
      - eval_time: 7h
        alertname: LudusNoPromotion
        exp_alerts:
          - exp_labels: {run: ill, severity: warning}
            exp_annotations: {summary: No model of ill has been promoted for six hours.}

  - interval: 1m
    input_series:
      - {series: 'ludus_gateway_requests_total{run="well", code="0"}', values: 0+100x20}
      - {series: 'ludus_gateway_requests_total{run="well", code="3"}', values: 0+100x20}
      - {series: 'ludus_gateway_requests_total{run="well", code="14"}', values: 0+1x20}
      - {series: 'ludus_gateway_requests_total{run="ill", code="0"}', values: 0+100x20}
      - {series: 'ludus_gateway_requests_total{run="ill", code="14"}', values: 0+20x20}
    alert_rule_test:
      - eval_time: 15m
        alertname: LudusGatewayErrors
        exp_alerts:
          - exp_labels: {run: ill, severity: critical}
            exp_annotations: {summary: Over 5% of the requests to ill fail.}

  - interval: 1m
    input_series:
      - {series: 'ludus_learner_publishing_blocked{run="well"}', values: 0x10}
      - {series: 'ludus_learner_publishing_blocked{run="ill"}', values: 0 1x9}
      - {series: 'ludus_actor_unreadable_models_total{run="well"}', values: 0x10}
      - {series: 'ludus_gateway_unreadable_models_total{run="ill"}', values: 0 1x9}
    alert_rule_test:
      - eval_time: 5m
        alertname: LudusModelsBlocked
        exp_alerts:
          - exp_labels: {run: ill, severity: critical}
            exp_annotations:
              summary: Redis takes no new models of ill. The learner's /readyz says why.
      - eval_time: 5m
        alertname: LudusUnreadableModel
        exp_alerts:
          - exp_labels: {run: ill, severity: warning}
            exp_annotations:
              summary: A role of ill cannot read new models, and keeps its last one.
