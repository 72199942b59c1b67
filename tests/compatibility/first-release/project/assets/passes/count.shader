{ "Source": "count.wgsl" }
