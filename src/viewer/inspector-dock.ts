import type { Renderer } from '../render/renderer.js';
import { byId } from './dom.js';
import { showError } from './messages.js';

/** The inspector under the picture. Its code is loaded when it is first opened. */
export class InspectorDock {
  private isOpen = false;
  private renderer: Renderer | undefined;
  private shown: { renderer: Renderer; inspector: { dispose(): void } } | undefined;

  constructor() {
    byId('inspect').onclick = () => this.toggle();
  }

  toggle(): void {
    this.isOpen = !this.isOpen;
    byId('inspect').ariaPressed = String(this.isOpen);
    byId('dock').hidden = !this.isOpen;
    // A narrow screen has room for this or for the controls.
    byId('fold').ariaPressed = 'false';
    this.follow(this.renderer);
  }

  /** Tells it which renderer draws now. */
  follow(renderer: Renderer | undefined): void {
    this.renderer = renderer;
    this.update().catch(showError);
  }

  private async update(): Promise<void> {
    const module = this.isOpen ? await import('../inspector.js') : undefined;
    const renderer = this.isOpen ? this.renderer : undefined;
    if (renderer === this.shown?.renderer) return;
    this.shown?.inspector.dispose();
    this.shown = undefined;
    if (renderer && module)
      this.shown = { renderer, inspector: module.openInspector(renderer, { container: byId('dock') }) };
  }
}
