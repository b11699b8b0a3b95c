# Actors send their games here. A pod's own name would lead to its old address for as long as DNS
# caches it, but a Service keeps its address when the learner is replaced.
apiVersion: v1
kind: Service
metadata: {name: games}
spec:
  publishNotReadyAddresses: true
  selector: {statefulset.kubernetes.io/pod-name: learner-0}
  ports: [{name: games, port: 5555}]
---
# It gives each rank a name, such as learner-0.learner, even before that rank is ready.
apiVersion: v1
kind: Service
metadata: {name: learner}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: learner}
  ports: [{name: games, port: 5555}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: learner}
spec:
  serviceName: learner
  podManagementPolicy: Parallel
  selector: {matchLabels: {app.kubernetes.io/name: learner}}
  template:
    metadata: {labels: {app.kubernetes.io/name: learner}}
    spec:
      # It validates and saves a checkpoint, perhaps after waiting out a lost rank.
      terminationGracePeriodSeconds: 120
      containers:
        - name: learner
          image: ludus
          command: [ludus, learner, $(PRESET)]
          args:
            - --dir=/data/run
            - --listen=0.0.0.0:5555
            - --stay
            - --set=keep.log_megabytes=30000
          ports: [{name: games, containerPort: 5555}]
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {cpu: "2", memory: 8Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: keys, mountPath: /keys}
      volumes:
        - name: keys
          secret:
            secretName: ludus-keys
            items:
              - {key: redis-password, path: redis-password}
              - {key: learner-secret-key, path: learner-secret-key}
              - {key: actor-public-keys, path: actor-public-keys}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 50Gi}}
