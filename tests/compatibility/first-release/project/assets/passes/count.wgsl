@srg(pass) var<storage, read_write> counts: array<u32>;

@compute @workgroup_size(1) fn count(@builtin(global_invocation_id) id: vec3u) { counts[id.x] += 1u; }
