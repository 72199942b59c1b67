{ "Source": "vignette.wgsl" }
