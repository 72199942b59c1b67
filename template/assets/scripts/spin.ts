import { InputBus, Script } from 'heddle/engine';

/** Turns its entity. Space gives it a push, which dies away. */
export default class Spin extends Script {
  axis = [0, 1, 0];
  /** Radians a second. */
  speed = 0.5;
  angle = 0;
  private push = 0;

  onActivate() {
    this.connect(InputBus, {
      onKey: (code, isDown) => {
        if (code === 'Space' && isDown) this.push += 8;
      },
    });
  }

  onTick(deltaTime: number) {
    this.push *= Math.exp(-deltaTime);
    this.angle += this.speed * (1 + this.push) * deltaTime;
    this.entity.object.setRotationAbout(this.axis, this.angle);
  }
}
