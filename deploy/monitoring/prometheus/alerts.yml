groups:
  - name: ludus
    rules:
      # What counts is the last word of the run's newest learner, on whatever address it had.
      - alert: LudusLearnerDown
        expr: >-
          last_over_time((min by (run) (last_over_time(ludus_learner_training[2m])))[1d:1m]) == 1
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

      - alert: LudusModelsBlocked
        expr: max by (run) (ludus_learner_publishing_blocked) == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis takes no new models of {{ $labels.run }}. The learner's /readyz says why.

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

      - alert: LudusUnreadableModel
        expr: >-
          sum by (run) (increase(ludus_actor_unreadable_models_total[10m])) > 0
          or sum by (run) (increase(ludus_evaluator_unreadable_models_total[10m])) > 0
          or sum by (run) (increase(ludus_gateway_unreadable_models_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A role of {{ $labels.run }} cannot read new models, and keeps its last one.

      # Codes 3, 5 and 16 are the client's fault: a bad request, another game, a wrong token.
      - alert: LudusGatewayErrors
        expr: >-
          sum by (run) (rate(ludus_gateway_requests_total{code!~"0|3|5|16"}[5m]))
          / sum by (run) (rate(ludus_gateway_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 5% of the requests to {{ $labels.run }} fail.
