{ "Source": "fill.wgsl" }
