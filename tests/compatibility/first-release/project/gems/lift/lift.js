import { Component } from 'heddle/engine';
import { raise } from './jobs.js';

class Lift extends Component {
  static descriptor = { type: 'lift', requires: ['transform'] };
  factor = 1;

  onTick() {
    const height = this.factor * this.app.settings.getInt('/Lift/height');
    this.app.scene.schedule(raise, 1, { row: this.entity.object.index, height });
  }
}

export default { components: [Lift] };
