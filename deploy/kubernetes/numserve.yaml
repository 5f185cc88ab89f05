# Set `image` to where you pushed it. The secret, and each key in it, is optional:
#   kubectl create secret generic numserve --from-literal=api-keys=KEY --from-literal=redis-url=redis://:PASSWORD@HOST:6379
# For /v1/jobs, point `redis-url` at a Redis with persistence and `maxmemory-policy noeviction`. Without one, a job is
# known only to the pod that took it.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: numserve
spec:
  selector:
    matchLabels: { app: numserve }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: numserve }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "3000"
    spec:
      # The drain delay and the shutdown timeout, and a little more.
      terminationGracePeriodSeconds: 80
      automountServiceAccountToken: false
      # They would put variables named NUMSERVE_* into the container.
      enableServiceLinks: false
      containers:
        - name: numserve
          image: numserve:0.2.0
          ports:
            - { name: http, containerPort: 3000 }
          env:
            - { name: NUMSERVE_DRAIN_DELAY_MS, value: "5000" }
            - { name: NUMSERVE_MAX_BODY_BYTES, value: 128MiB }
            - { name: NUMSERVE_MAX_RESULT_BYTES, value: 256MiB }
            - name: NUMSERVE_API_KEYS
              valueFrom:
                secretKeyRef: { name: numserve, key: api-keys, optional: true }
            - name: NUMSERVE_REDIS_URL
              valueFrom:
                secretKeyRef: { name: numserve, key: redis-url, optional: true }
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { cpu: "2", memory: 4Gi }
          startupProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
---
apiVersion: v1
kind: Service
metadata:
  name: numserve
spec:
  selector: { app: numserve }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: numserve
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: numserve }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: numserve
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: numserve }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 65 }
