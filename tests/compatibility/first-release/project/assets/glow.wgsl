#include "defines.wgsl"

@option const bright: bool = false;
@option const textured: bool = false;
@option(0, 3) const steps: u32 = 1;

@vertex fn vs() -> @builtin(position) vec4f { return vec4f(); }
@fragment fn unused() -> @location(0) vec4f { return vec4f(); }
@fragment fn fs() -> @location(0) vec4f { return vec4f(f32(bright), f32(textured), f32(steps), FULL); }
