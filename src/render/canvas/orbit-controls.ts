import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import type { Camera } from '../scene/camera.js';
import { addScaled, cross, dot, length, normalize, scaled, subtract } from '../scene/vectors.js';

/** The limits of {@link OrbitControls}, and who hears of its moves. */
export interface OrbitControlsOptions {
  /** Called after each move. Ask a loop that is not continuous for a frame here. */
  onChange?: () => void;
  /** How close to its target, and how far from it, the camera may get. Default: 0.000001 and 1,000,000,000. */
  minDistance?: number;
  maxDistance?: number;
}

const OPTIONS: OptionNames<OrbitControlsOptions> = { onChange: 0, minDistance: 0, maxDistance: 0 };

/** In radians. At the pole itself the direction of the view would be lost. */
const POLE_GAP = 0.01;
const ZOOM_PER_PIXEL = 0.0015;
/** By `WheelEvent.deltaMode`: pixels, lines, pages. */
const WHEEL_PIXELS = [1, 32, 400];
/** A pinch on a trackpad arrives as small turns of the wheel with Ctrl held. */
const PINCH_GAIN = 6;
const KEY_PIXELS = 24;
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOM_KEYS: Record<string, number> = { '+': 0.8, '=': 0.8, '-': 1.25 };

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/**
 * Moves a camera around its target. Drag, or use one finger, to orbit; drag with another button or Shift, or use two
 * fingers, to pan; turn the wheel or pinch to zoom. If the element has the focus, so do the arrow keys, + and −.
 * It keeps no pose of its own, so the camera may be moved by other means too.
 * Main thread only. It needs a page, so it cannot run in a worker.
 *
 * @example
 * ```ts
 * new OrbitControls(scene.camera, canvas, { onChange: () => loop.requestFrame() });
 * ```
 */
export class OrbitControls extends Owned {
  /** While false, input is left to the page. */
  enabled = true;
  private readonly pointers = new Map<number, { x: number; y: number }>();
  private readonly listening = new AbortController();
  private readonly touchAction: string;
  private readonly range: readonly [least: number, most: number];

  constructor(
    /** It is left alone while it has no position, or rides on an object. */
    public camera: Camera,
    private readonly element: HTMLElement,
    private readonly options: OrbitControlsOptions = {},
  ) {
    super();
    checkOptions('OrbitControls', options, OPTIONS);
    const { minDistance = 1e-6, maxDistance = 1e9 } = options;
    if (!element?.style) fail('invalid-argument', 'orbit controls take a camera and an element of the page');
    if (!(minDistance > 0 && maxDistance >= minDistance)) {
      fail('invalid-argument', `orbit controls cannot keep a distance from ${minDistance} to ${maxDistance}`);
    }
    this.range = [minDistance, maxDistance];
    this.touchAction = element.style.touchAction;
    element.style.touchAction = 'none';

    const listen = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      listener: (event: HTMLElementEventMap[Type]) => void,
    ): void => element.addEventListener(type, listener, { signal: this.listening.signal, passive: false });
    listen('pointerdown', ({ pointerId, clientX, clientY }) => {
      if (!this.enabled) return;
      this.pointers.set(pointerId, { x: clientX, y: clientY });
      element.setPointerCapture(pointerId);
    });
    listen('pointermove', (event) => this.drag(event));
    for (const type of ['pointerup', 'pointercancel', 'lostpointercapture'] as const) {
      listen(type, ({ pointerId }) => this.pointers.delete(pointerId));
    }
    listen('contextmenu', (event) => this.enabled && event.preventDefault());
    listen('keydown', (event) => this.press(event));
    listen('wheel', (event) => {
      if (!this.enabled) return;
      event.preventDefault();
      const pixels = event.deltaY * WHEEL_PIXELS[event.deltaMode] * (event.ctrlKey ? PINCH_GAIN : 1);
      this.zoom(Math.exp(clamp(pixels * ZOOM_PER_PIXEL, -0.5, 0.5)));
    });
  }

  /** Moves the camera to its right and upwards around the target, by angles in radians. It stops short of the poles. */
  orbit(sideways: number, upwards: number): void {
    this.move(sideways + upwards, (camera, distance) => {
      const pole = normalize(camera.up);
      const { forward, right } = camera.pose();
      const level = addScaled(scaled(cross(right, pole), Math.cos(sideways)), right, Math.sin(sideways));
      const polar = clamp(Math.acos(clamp(-dot(forward, pole), -1, 1)) - upwards, POLE_GAP, Math.PI - POLE_GAP);
      const back = addScaled(scaled(level, Math.sin(polar)), pole, Math.cos(polar));
      camera.position = addScaled(camera.target, back, distance);
    });
  }

  /** Moves the camera and its target to the right and upwards, in heights of what it sees at the target. */
  pan(sideways: number, upwards: number): void {
    this.move(sideways + upwards, (camera, distance) => {
      const { position, right, up } = camera.pose();
      const seen =
        camera.type === 'orthographic' ? camera.height : 2 * distance * Math.tan((camera.fov * Math.PI) / 360);
      const shift = addScaled(scaled(right, sideways), up, upwards);
      camera.position = addScaled(position, shift, seen);
      camera.target = addScaled(camera.target, shift, seen);
    });
  }

  /** Multiplies the distance to the target, and so the height that an orthographic camera sees. */
  zoom(factor: number): void {
    this.move(Math.log(factor), (camera, distance) => {
      const next = clamp(distance * factor, ...this.range);
      camera.position = addScaled(camera.target, camera.pose().forward, -next);
      camera.height *= next / distance;
    });
  }

  /** Stops listening, and gives touch gestures back to the page. */
  dispose(): void {
    if (this.listening.signal.aborted) return;
    this.listening.abort();
    this.element.style.touchAction = this.touchAction;
  }

  private move(amount: number, change: (camera: Camera, distance: number) => void): void {
    const { camera } = this;
    if (!Number.isFinite(amount))
      fail('invalid-argument', 'a camera moves by finite numbers, and zooms by one above 0');
    if (!camera.position || camera.object) return;
    change(camera, length(subtract(camera.position, camera.target)));
    this.options.onChange?.();
  }

  /** The scene follows the pointer, so the camera goes the other way. */
  private slide(x: number, y: number, pans: boolean): void {
    const height = this.element.clientHeight || 1;
    if (pans) this.pan(-x / height, y / height);
    else this.orbit((-2 * Math.PI * x) / height, (2 * Math.PI * y) / height);
  }

  private drag({ pointerId, clientX, clientY, buttons, shiftKey, ctrlKey, metaKey }: PointerEvent): void {
    const pointer = this.pointers.get(pointerId);
    if (!pointer) return;
    const { x, y } = pointer;
    Object.assign(pointer, { x: clientX, y: clientY });
    if (!this.enabled) return;
    const { size } = this.pointers;
    // The middle of several fingers moves by a share of what each does.
    this.slide((clientX - x) / size, (clientY - y) / size, size > 1 || buttons > 1 || shiftKey || ctrlKey || metaKey);
    const other = size === 2 && [...this.pointers.values()].find((candidate) => candidate !== pointer);
    if (!other) return;
    const [before, after] = [Math.hypot(x - other.x, y - other.y), Math.hypot(clientX - other.x, clientY - other.y)];
    if (before > 0 && after > 0) this.zoom(before / after);
  }

  private press(event: KeyboardEvent): void {
    const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    if (!this.enabled || event.target !== this.element || event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) this.slide(arrow[0] * KEY_PIXELS, arrow[1] * KEY_PIXELS, event.shiftKey);
    else if (factor) this.zoom(factor);
    else return;
    event.preventDefault();
  }
}
