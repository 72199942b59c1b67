{
  "FormatVersion": 1,
  "Source": "glow.wgsl",
  "DrawList": "transparent",
  "ProgramSettings": { "EntryPoints": [{ "name": "vs", "type": "Vertex" }, { "name": "fs", "type": "Fragment" }] },
  "RasterState": { "CullMode": "Front", "DepthBias": 2, "DepthBiasSlopeScale": 1.5, "DepthBiasClamp": "0.25" },
  "DepthStencilState": {
    "Depth": { "Enable": true, "WriteMask": "Zero", "CompareFunc": "Greater" },
    "Stencil": {
      "Enable": true,
      "ReadMask": "0x0F",
      "WriteMask": 240,
      "FrontFace": { "Func": "Equal", "FailOp": "Zero", "DepthFailOp": "Invert", "PassOp": "IncrementSaturate" },
      "BackFace": { "Func": "NotEqual", "FailOp": "Keep", "DepthFailOp": "Replace", "PassOp": "Decrement" }
    }
  },
  "GlobalTargetBlendState": {
    "Enable": true,
    "WriteMask": 7,
    "BlendSource": "AlphaSource",
    "BlendDest": "AlphaSourceInverse",
    "BlendOp": "Add",
    "BlendAlphaSource": "One",
    "BlendAlphaDest": "Zero",
    "BlendAlphaOp": "SubtractReverse"
  }
}
