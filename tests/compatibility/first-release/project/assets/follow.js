import { Script } from 'heddle/engine';

export default class Follow extends Script {
  goal = undefined;
  gap = 0;

  onTick() {
    const [x, y, z] = this.goal.object.position;
    this.entity.object.setPosition(x + this.gap, y, z);
  }
}
