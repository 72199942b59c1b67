// Empties the indirect draws and dispatches whose predicate says to skip them.

struct Record {
  // WebGPU's indirect arguments. The first is always a count, so zero there makes the command do nothing.
  arguments: array<u32, 5>,
  // The record that holds the predicate for this one.
  leader: u32,
  skipsOnZero: u32,
  predicate: u32,
}

@group(0) @binding(0) var<storage, read_write> records: array<Record>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&records)) {
    return;
  }
  let isZero = records[records[id.x].leader].predicate == 0u;
  if (isZero == (records[id.x].skipsOnZero != 0u)) {
    records[id.x].arguments[0] = 0u;
  }
}
