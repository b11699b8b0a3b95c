"""Leads connections from loopback to a Service, by way of a pod.

`kubectl port-forward` would pick one of the Service's pods itself, and end when that pod does.
"""

import socketserver
import subprocess
import threading

RELAY = 'exec 3<>"/dev/tcp/$0/$1" 4<&0; cat <&3 & cat <&4 >&3 & wait -n; kill $(jobs -p)'


class Tunnel(socketserver.ThreadingTCPServer):
    def __init__(self, in_pod, host, port):
        super().__init__(("127.0.0.1", 0), None)
        self.relay = [*in_pod, "bash", "-c", RELAY, host, str(port)]
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.processes = []
        threading.Thread(target=self.serve_forever).start()

    def finish_request(self, request, _):
        process = subprocess.Popen(
            self.relay, stdin=request, stdout=request, stderr=subprocess.DEVNULL
        )
        self.processes.append(process)
        process.wait()

    def server_close(self):
        self.shutdown()
        for process in self.processes:
            process.kill()
        super().server_close()
