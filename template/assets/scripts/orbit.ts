import { type Entity, InputBus, Script } from 'heddle/engine';

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

/** Circles a target and looks at it. Drag to steer, and scroll to come closer. */
export default class Orbit extends Script {
  target: Entity | undefined;
  distance = 10;
  /** Radians. */
  yaw = 0.3;
  pitch = 0.3;

  onActivate() {
    this.connect(InputBus, {
      onDrag: (x, y) => {
        this.yaw -= 4 * x;
        this.pitch = clamp(this.pitch + 3 * y, -0.05, 1.4);
      },
      onWheel: (delta) => {
        this.distance = clamp(this.distance * 1.1 ** delta, 3, 30);
      },
    });
  }

  onTick(deltaTime: number) {
    if (this.app.input.buttons.size === 0) this.yaw += 0.06 * deltaTime;
    const { yaw, pitch, distance } = this;
    const [x, y, z] = this.target?.object.worldMatrix.subarray(12) ?? [0, 0, 0];
    const flat = distance * Math.cos(pitch);
    const [sy, cy, sp, cp] = [Math.sin(yaw / 2), Math.cos(yaw / 2), Math.sin(-pitch / 2), Math.cos(-pitch / 2)];
    this.entity.object
      .setPosition(x + flat * Math.sin(yaw), y + distance * Math.sin(pitch), z + flat * Math.cos(yaw))
      .setRotation(sp * cy, cp * sy, -sp * sy, cp * cy);
  }
}
