apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: records}
spec:
  accessModes: [ReadWriteOnce]
  resources: {requests: {storage: 20Gi}}
