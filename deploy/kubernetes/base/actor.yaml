apiVersion: apps/v1
kind: Deployment
metadata: {name: actor}
spec:
  replicas: 2
  selector: {matchLabels: {app.kubernetes.io/name: actor}}
  template:
    metadata: {labels: {app.kubernetes.io/name: actor}}
    spec:
      # When the settings change, the learner is replaced at the same time as the actors. An actor
      # that is stopped therefore lingers until the new learner has taken its last games.
      terminationGracePeriodSeconds: 180
      containers:
        - name: actor
          image: ludus
          command: [ludus, actor, $(PRESET)]
          args: [--learner=games:5555, --linger=170s]
          ports: []
          # It starts a thread for each core of its limit.
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
          volumeMounts: [{name: keys, mountPath: /keys}]
      volumes:
        - name: keys
          secret:
            secretName: ludus-keys
            items:
              - {key: redis-password, path: redis-password}
              - {key: actor-secret-key, path: actor-secret-key}
              - {key: learner-public-key, path: learner-public-key}
