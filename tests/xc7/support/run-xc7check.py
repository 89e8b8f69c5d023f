"""Runs xc7check.py in half the time, mostly by keeping what depends only on the database from run to run.

    run-xc7check.py JUDGE CACHE ARGUMENT...

`--nets` lists only pins behind a switch. If the file `pins` lists site pins, one to a line, this also writes
`wires`, with what the judge knows of the wiring that no switch selects. See `Wires` in nets.ts.
"""
import copy
import gc
import importlib.util
import json
import os
import pickle
import sys

os.environ['OPENBLAS_NUM_THREADS'] = '1'
sys.dont_write_bytecode = True
# Millions of small tuples are made, and none is garbage.
gc.disable()

path, cache, *sys.argv[1:] = sys.argv[1:]
spec = importlib.util.spec_from_file_location('judge', path)
judge = importlib.util.module_from_spec(spec)
spec.loader.exec_module(judge)
np = judge.np


def keep(owner, method, key):
    """Memoises a method on disk. Runs side by side each write a file of their own, and then rename it."""
    compute, loaded = getattr(owner, method), {}

    def kept(*args):
        file = os.path.join(cache, '-'.join((method, *key(*args))))
        if file not in loaded:
            if not os.path.exists(file):
                os.makedirs(cache, exist_ok=True)
                with open(f'{file}.{os.getpid()}', 'wb') as f:
                    pickle.dump(compute(*args), f)
                os.replace(f.name, file)
            with open(file, 'rb') as f:
                loaded[file] = pickle.load(f)
        return loaded[file]
    setattr(owner, method, kept)


keep(judge.Database, 'segbits', lambda db, *names: (os.path.basename(db.dir), *names))
keep(judge.Routing, '_nodes', lambda routing: (routing.db.fabric,))


def decode_set_contents(decoding, names, kind, bus, table, *rest, decode=judge.Decoding._decode):
    """Each bit of block RAM is a feature, which is of no use to try where it is clear in every tile."""
    if bus == 'BLOCK_RAM':
        is_set = np.any([decoding.bits[decoding._window(name, bus)] for name in names], axis=0).tolist()
        features = {name: bits for name, bits in decoding.db.segbits(table, bus).items()
                    if not bits[0][2] or is_set[bits[0][0]][bits[0][1]]}
        decoding = copy.copy(decoding)
        decoding.db = copy.copy(decoding.db)
        decoding.db.segbits = lambda *_: features
    decode(decoding, names, kind, bus, table, *rest)


judge.Decoding._decode = decode_set_contents


def wires(routing, pins):
    db, node = routing.db, routing.node
    set_pips, fixed = node[routing.pips[judge.SET]], node[routing.pips[judge.FIXED]]
    tile_of = {site: name for name, tile in db.grid.items() for site in tile['sites']}
    routed = routing.routed_inputs()
    drivers = routing.origin[node[routed]]
    tiles = {tile_of[pin.split('/')[0]] for pin in pins} | {routing.locate(w)[0] for w in set(drivers.tolist())}
    is_input, is_routed = np.zeros((2, len(node)), bool)
    is_input[routing.inputs], is_routed[routed] = True, True

    feeds, done = {}, set()
    while tiles - done:
        tile = min(tiles - done)
        done.add(tile)
        kind = db.grid[tile]['type']
        at = {name: routing.base[tile] + routing.index[kind][name] for name in routing.pin_at[kind]}
        names = {name: routing.pin_name(wire) for name, wire in at.items()}
        for name, wire in at.items():
            if is_input[wire] and not is_routed[wire] and routing.origin[node[wire]] >= 0:
                origin = routing.origin[node[wire]]
                feeds[names[name]] = [routing.pin_name(origin)]
                if kind.startswith(('LIOB', 'RIOB')):
                    tiles.add(routing.locate(origin)[0])
        merging = {}
        for pip in db.types[kind]['pips'].values():
            src, dst = pip['src_wire'], pip['dst_wire']
            if src in at and dst in at and pip['is_pseudo'] == '1':
                feeds.setdefault(names[dst], []).append(names[src])
            elif src in at and kind.startswith('BRAM'):
                merging.setdefault(dst, []).append(names[src])
        for twins in merging.values():
            for name in twins:
                feeds.setdefault(name, []).extend(twin for twin in twins if twin != name)

    switch = np.full(len(node), -1, np.int32)
    switch[set_pips[:, 1]] = set_pips[:, 1]
    judge.spread(switch, *fixed.T)
    passed = set(switch[set_pips[:, 0]].tolist())
    ends = {routing.pin_name(w): s for w, s in zip(routed.tolist(), switch[node[routed]].tolist()) if s not in passed}
    return {'feeds': feeds, 'ends': ends}


def nets_and_wires(routing, nets=judge.Routing.nets):
    if os.path.exists('pins'):
        with open('pins') as pins, open('wires', 'w') as f:
            json.dump(wires(routing, pins.read().split()), f)
    return nets(routing)


def allow_second_clock(routing, *args, trace=judge.Routing.__init__):
    """Vivado and nextpnr-xilinx also clock each OLOGIC through OCLKM, whose last PIP the database has no bits for."""
    trace(routing, *args)
    for pip in np.flatnonzero(routing.guessed):
        routing.guessed[pip] = '/IOI_OCLKM_' not in routing.wire_name(routing.pips[judge.SET][pip, 1])


judge.Routing.__init__ = allow_second_clock
judge.Routing.nets = nets_and_wires
status = judge.main()
sys.stdout.flush()
os._exit(status)
