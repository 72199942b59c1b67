@group(0) @binding(2) var<storage, read_write> words: array<u32>;

struct Item { word: u32 }
var<immediate> item: Item;

@compute @workgroup_size(64) fn fold(@builtin(local_invocation_index) at: u32) {
  words[at] = scramble(scramble(words[at], item.word), input(at));
}
