"""Passes SMT-LIB on to z3, with one fault that z3 does not show on demand.

usage: mock.py FAULT [MARKER]
With a MARKER path, only the first process has the fault, and it creates that file.
"""
import os
import re
import signal
import subprocess
import sys
import threading
import time

fault = sys.argv[1]
if len(sys.argv) > 2:
    if os.path.exists(sys.argv[2]):
        fault = "none"
    open(sys.argv[2], "w").close()

if fault == "mute":
    time.sleep(1000)
if fault == "noisy":
    sys.stderr.write("noise " * 200_000)
    sys.stderr.flush()

z3 = subprocess.Popen(["z3", "-in"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def relay():
    for line in z3.stdout:
        if fault == "corrupts-values":
            line = re.sub(rb"(\(v\d+ )(\d+)\)", lambda found: b"%s%d)" % (found[1], int(found[2]) + 1000), line)
        for piece in [line[i : i + 1] for i in range(len(line))] if fault == "trickles" else [line]:
            os.write(1, piece)
            if fault == "trickles":
                time.sleep(0.0005)


threading.Thread(target=relay, daemon=True).start()


def say(text):
    """A command that makes z3 reply `text`, in its place among the other replies."""
    return '(echo "%s")\n' % text.replace('"', '""')


for line in sys.stdin:
    is_check = line.startswith("(check-sat")
    if fault.startswith("lacks:") and any(word in line for word in fault.split(":")[1:]):
        line = say("unsupported")
    elif fault.startswith("dies-of:") and any(word in line for word in fault.split(":")[1:]):
        time.sleep(0.1)
        sys.stderr.write("unsupported command\n")
        sys.stderr.flush()
        os._exit(1)
    elif "(get-info :name)" in line and fault == "dies-of:all-statistics":
        line = say('(:name "one of which nothing is known")')
    elif "666" in line and fault == "rejects":
        line = say('(error "missing ( here")')
    elif "666" in line and fault == "rejects-at-length":
        line = say('(error "first line\n  a "quote" and a )\nlast line")')
    elif is_check and fault == "unknown":
        line = say("unknown")
    elif "reason-unknown" in line and fault == "unknown":
        line = say('(:reason-unknown "the stars are wrong")')
    elif is_check and fault == "babbles":
        line = say("perhaps")
    elif is_check and fault == "stutters":
        line = say("sat\nsat")
    elif (is_check and fault == "hangs") or ("get-value" in line and fault == "hangs-on-values"):
        time.sleep(1000)
    elif "get-value" in line and fault == "gives-nested-lambdas":
        line = say("((table (lambda ((i Int)) (lambda ((j Int)) (+ (* 10 i) j)))))")
    elif "set-logic" in line and fault == "deaf":
        time.sleep(1000)
    elif is_check and fault in ("dies", "aborts", "floods"):
        time.sleep(0.3)
        sys.stderr.write("last words\n")
        sys.stderr.flush()
        while fault == "floods":
            os.write(1, b"(" * 65536)
        os.kill(os.getpid(), signal.SIGKILL) if fault == "aborts" else os._exit(7)
    elif line.startswith(("(push", "(pop")) and fault == "ignores-pop":
        line = say("success")
    elif fault == "swaps":
        line = line.replace("(<= ", "(< ")
    z3.stdin.write(line.encode())
    z3.stdin.flush()
