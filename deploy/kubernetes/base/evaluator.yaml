apiVersion: apps/v1
kind: Deployment
metadata: {name: evaluator}
spec:
  replicas: 1
  selector: {matchLabels: {app.kubernetes.io/name: evaluator}}
  template:
    metadata: {labels: {app.kubernetes.io/name: evaluator}}
    spec:
      containers:
        - name: evaluator
          image: ludus
          command: [ludus, evaluator, $(PRESET)]
          args: [--set=gate.share=1]
          ports: []
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
          volumeMounts: [{name: keys, mountPath: /keys}]
      volumes:
        - name: keys
          secret:
            secretName: ludus-keys
            items: [{key: redis-password, path: redis-password}]
