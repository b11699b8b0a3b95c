# The Redis that keeps people's games. Unlike the registry, nothing else can refill it.
apiVersion: v1
kind: Service
metadata: {name: store}
spec:
  selector: {app.kubernetes.io/name: store}
  ports: [{name: redis, port: 6379}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: store}
spec:
  serviceName: store
  selector: {matchLabels: {app.kubernetes.io/name: store}}
  template:
    metadata: {labels: {app.kubernetes.io/name: store}}
    spec:
      containers:
        - name: redis
          image: ludus
          # The password goes through a file, since a command line is no secret.
          command: [sh, -ec]
          args:
            - >-
              { printf 'requirepass '; cat /keys/redis-password; } >/tmp/redis.conf;
              ludus games --mend /data;
              exec redis-server /tmp/redis.conf --dir /data --appendonly yes --appendfsync always
              --save ''
          ports: [{name: redis, containerPort: 6379}]
          livenessProbe: {tcpSocket: {port: redis}, failureThreshold: 6}
          readinessProbe:
            exec:
              command: [sh, -c, 'REDISCLI_AUTH=`cat /keys/redis-password` redis-cli ping | grep PONG']
            timeoutSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: keys, mountPath: /keys}
      volumes:
        - name: keys
          secret:
            secretName: ludus-keys
            items: [{key: redis-password, path: redis-password}]
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 5Gi}}
