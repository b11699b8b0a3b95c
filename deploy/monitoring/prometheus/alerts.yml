groups:
  - name: ludus
    rules:
      - alert: LudusLearnerDown
        expr: >-
          max by (run) (last_over_time(ludus_learner_training[1d])) == 1
          unless on (run) ludus_learner_training
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The learner of {{ $labels.run }} does not answer.

      - alert: LudusLearnerStalled
        expr: >-
          max by (run) (changes(ludus_learner_steps_total[10m])) == 0
          and on (run) ludus_learner_training == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The learner of {{ $labels.run }} makes no steps. Its /readyz says what it waits for.

      # A run that learns from records alone has no actors that play.
      - alert: LudusNoGames
        expr: >-
          max by (run) (changes(ludus_learner_games_total[10m])) == 0
          and on (run) ludus_learner_training == 1
          and on (run) ludus_learner_self_play == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No games reach the learner of {{ $labels.run }}.

      - alert: LudusNoPromotion
        expr: >-
          time() - max by (run) (last_over_time(ludus_evaluator_best_time_seconds[1d])) > 6 * 3600
          and on (run) ludus_learner_training == 1
          unless on (run) ludus_evaluator_best_pinned == 1
        labels: {severity: warning}
        annotations:
          summary: No model of {{ $labels.run }} has been promoted for six hours.

      # Codes 3, 5 and 16 are the client's fault: a bad request, another game, a wrong token.
      - alert: LudusGatewayErrors
        expr: >-
          sum by (run) (rate(ludus_gateway_requests_total{code!~"0|3|5|16"}[5m]))
          / sum by (run) (rate(ludus_gateway_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 5% of the requests to {{ $labels.run }} fail.
