#!/usr/bin/env bash
# A one-node Kubernetes in private namespaces. Run it as root on Debian, with micromamba. The node's
# root is an unprivileged user of the machine, so it cannot change the machine's cgroups, sysctls or
# firewall. It enforces no resource limit and no NetworkPolicy.
#
#   node.sh up               installs what is missing, starts an empty node, and waits for it
#   node.sh import           imports the image archive on standard input
#   node.sh run COMMAND...   runs a command in the node's network, where the context is "node"
#   node.sh down             ends the node, and deletes its volumes
set -euo pipefail

home=${NODE_HOME:-/var/tmp/ludus-node} # Every user must be able to reach it.
tools=$home/tools state=$home/state
self=$(realpath "$0")
first_id=1000000 address=10.200.0.1
export PATH=$tools/bin:$tools/debian/usr/bin:$PATH:/usr/sbin:/sbin KUBECONFIG=$state/kubeconfig

die() { echo "node.sh: $*" >&2; exit 1; }
born() { cut -d' ' -f22 "/proc/$1/stat" 2>/dev/null; }
# Prints the id of the node's first process, unless that has ended or the id was reused.
node_pid() {
  local pid time
  [[ -f $state/pid ]] && read -r pid time <"$state/pid" && [[ $(born "$pid") == "$time" ]] && echo "$pid"
}
enter() { local pid; pid=$(node_pid) || die "the node is down"; nsenter --target "$pid" "$@"; }
inside() { enter --all env -i PATH="$PATH" NODE_HOME="$home" KUBECONFIG="$KUBECONFIG" "$@"; }
kube() { enter --net kubectl --cache-dir "$state/cache" "$@"; }
await() {
  for _ in {1..180}; do "$@" &>/dev/null && return; sleep 1; done
  die "gave up on '$*': see $state/log"
}

install_tools() {
  [[ -x $tools/bin/coredns ]] || micromamba create -qy -p "$tools" -c conda-forge \
    kubernetes-{server,node,client}=1.34.3 etcd runc coredns grpcurl
  [[ -x $tools/debian/usr/bin/containerd ]] && return
  apt-get update -qq
  # These are only unpacked, since installing containerd would start it as a service.
  mkdir -p "$tools/debian"
  (cd "$tools/debian" && apt-get download -qq catatonit containernetworking-plugins containerd &&
    for deb in *.deb; do dpkg -x "$deb" . && rm "$deb"; done)
}

configure() {
  local token; token=$(openssl rand -hex 16)
  echo "$token,admin,admin,system:masters" >tokens.csv
  openssl genrsa -out accounts.key 2048 2>/dev/null
  echo "nameserver $address" >resolv.conf
  cat >kubeconfig <<END
{apiVersion: v1, kind: Config, current-context: node,
 clusters: [{name: node, cluster: {server: "https://$address:6443", certificate-authority: $state/pki/apiserver.crt}}],
 users: [{name: node, user: {token: "$token"}}], contexts: [{name: node, context: {cluster: node, user: node}}]}
END
  cat >containerd.toml <<END
version = 2
root = "$state/containerd"
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "pause:latest"
disable_cgroup = true
disable_apparmor = true
restrict_oom_score_adj = true
cni = {bin_dir = "$tools/debian/usr/lib/cni", conf_dir = "$state/cni"}
END
  cat >cni/pods.conflist <<END
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "bridge": "pods", "hairpinMode": true,
 "isDefaultGateway": true, "ipam": {"type": "host-local", "subnet": "10.244.0.0/24"}}]}
END
  cat >kubelet.yaml <<END
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
featureGates: {KubeletInUserNamespace: true}
authentication: {anonymous: {enabled: true}, webhook: {enabled: false}}
authorization: {mode: AlwaysAllow}
cgroupsPerQOS: false
enforceNodeAllocatable: []
failSwapOn: false
evictionHard: {nodefs.available: 1Gi}
imageGCHighThresholdPercent: 100
clusterDNS: [$address]
clusterDomain: cluster.local
resolvConf: $state/resolv.conf
END
  # The lifetimes of answers are kubeadm's. There is no upstream: other names do not exist.
  cat >Corefile <<END
cluster.local in-addr.arpa {
  bind $address
  kubernetes {
    kubeconfig $KUBECONFIG node
    ttl 30
  }
  cache 30
}
. {
  bind $address
  template ANY ANY {
    rcode NXDOMAIN
  }
}
END
}

# Runs inside the namespaces.
boot() {
  cd "$state"
  mount -t proc proc /proc
  for dir in /run /var/lib /var/log; do mount -t tmpfs tmpfs "$dir"; done
  mount --make-rshared /
  hostname node
  ip link set lo up
  ip link add node type bridge
  ip address add "$address/24" dev node
  ip link set node up
  ip route add default dev node
  start() { "$@" &>"log/$1" & }
  start containerd --config containerd.toml
  start etcd --data-dir etcd --unsafe-no-fsync
  start kube-apiserver --etcd-servers http://127.0.0.1:2379 --cert-dir pki --advertise-address $address \
    --token-auth-file tokens.csv --authorization-mode RBAC --service-cluster-ip-range 10.96.0.0/16 \
    --service-account-issuer node --service-account-{key,signing-key}-file=accounts.key \
    --kubelet-preferred-address-types InternalIP
  await kubectl --cache-dir cache get --raw /readyz
  start kube-controller-manager --kubeconfig kubeconfig --leader-elect=false \
    --service-account-private-key-file accounts.key --root-ca-file pki/apiserver.crt
  start kube-scheduler --kubeconfig kubeconfig --leader-elect=false
  start kubelet --kubeconfig kubeconfig --config kubelet.yaml --root-dir "$state/kubelet" --node-ip $address
  start kube-proxy --kubeconfig kubeconfig --cluster-cidr 10.244.0.0/24 --conntrack-max-per-core 0 \
    --conntrack-tcp-timeout-{established,close-wait}=0
  start coredns -conf Corefile
}

# Nothing provisions volumes, so claims take these. Each serves one claim, once.
volumes() {
  echo '{apiVersion: storage.k8s.io/v1, kind: StorageClass, provisioner: kubernetes.io/no-provisioner,
    metadata: {name: local, annotations: {storageclass.kubernetes.io/is-default-class: "true"}},
    volumeBindingMode: WaitForFirstConsumer}' | kube create -f -
  for path in "$state"/volumes/*; do
    echo "---
      {apiVersion: v1, kind: PersistentVolume, metadata: {name: ${path##*/}}, spec: {storageClassName: local,
       capacity: {storage: 100Gi}, accessModes: [ReadWriteOnce], local: {path: $path}, nodeAffinity: {required:
       {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]}]}}}}"
  done | kube create -f -
}

up() {
  node_pid >/dev/null && die "the node is up already"
  install_tools
  rm -rf "$state"
  mkdir -p "$state"/{log,cni,init} "$state"/volumes/v{01..40}
  cd "$state"
  configure
  cp "$self" node.sh
  cp "$tools/debian/usr/bin/catatonit" init/
  chown -R $first_id:$first_id .
  chmod 700 .
  # The first process only reaps children. When it ends, the kernel ends all the others.
  setsid setpriv --reuid $first_id --regid $first_id --clear-groups \
    unshare --user --net --mount --pid --uts --ipc --fork init/catatonit -P </dev/null &>log/init &
  local parent=$! pid
  await pgrep -P $parent
  pid=$(pgrep -P $parent)
  echo "$pid $(born "$pid")" >pid
  trap down EXIT
  for map in uid_map gid_map; do echo "0 $first_id 65536" >"/proc/$pid/$map"; done
  inside bash "$state/node.sh" boot </dev/null
  volumes >/dev/null
  await kube wait --for condition=Ready node/node
  await kube get serviceaccount default
  trap - EXIT
}

down() {
  local pid; pid=$(node_pid) || return 0
  kill -KILL "$pid"
  await test ! -e "/proc/$pid"
  rm -rf "$state"/{containerd,etcd,kubelet,volumes}
}

command=${1:-}; shift || true
case $command in
  up | down | boot) "$command" ;;
  import) inside ctr -n k8s.io images import - >/dev/null ;;
  run) enter --net "$@" ;;
  *) sed -n '6,9s/^# *//p' "$self" >&2; exit 2 ;;
esac
