import type { AttachmentDump } from '../../main/dump.js';
import { Owned } from '../../shared/disposable.js';
import { html } from '../dom.js';
import { type Preview, Previewer } from '../preview/previewer.js';
import { type Channels, shadeTexels } from '../preview/shade-texels.js';
import { askForFrame, type InspectorTarget, runtimeOf } from '../target.js';

const REFRESH_MS = 500;
const CHANNELS: readonly Channels[] = ['rgb', 'r', 'g', 'b', 'a'];

const brief = (value: number): string => String(Number(value.toPrecision(4)));

function listWords(bytes: Uint8Array<ArrayBuffer>): string {
  const view = new DataView(bytes.buffer);
  const line = (at: string, whole: string, real: string): string =>
    at.padStart(4) + whole.padStart(12) + real.padStart(13);
  const lines = Array.from({ length: bytes.length >> 2 }, (_, word) =>
    line(String(4 * word), String(view.getUint32(4 * word, true)), brief(view.getFloat32(4 * word, true))),
  );
  return [line('byte', 'u32', 'f32'), ...lines].join('\n');
}

/** The contents of the chosen attachment, read again twice a second while frames come and it is in view. */
export class PreviewPane extends Owned {
  attachment: AttachmentDump | undefined;
  private readonly canvas = html('canvas', { role: 'img' });
  private readonly stage = html('div', 'stage');
  private readonly caption = html('span', 'caption');
  private readonly channels = html(
    'select',
    { 'aria-label': 'Channels' },
    ...CHANNELS.map((value) => html('option', { value }, value.toUpperCase())),
  );
  private readonly mip = html('input', { type: 'number', min: 0, value: 0 });
  private readonly layer = html('input', { type: 'number', min: 0, value: 0 });
  private readonly fit = html('input', { type: 'checkbox' });
  private readonly controls = [
    html('label', {}, this.channels),
    html('label', { title: 'Stretch the values from black to white' }, this.fit, 'Fit'),
    html('label', {}, 'Mip', this.mip),
    html('label', {}, 'Layer', this.layer),
  ];
  readonly element = html('div', 'preview', this.stage, html('footer', {}, ...this.controls, this.caption));
  private readonly previewer: Previewer;
  private latest: Preview | undefined;
  /** Counts the requests, so that the answer to an earlier one is dropped. */
  private requests = 0;
  private idleSince = 0;

  constructor(private readonly target: InspectorTarget) {
    super();
    this.previewer = new Previewer(runtimeOf(target));
    for (const input of [this.channels, this.fit]) input.addEventListener('change', () => this.paint());
    for (const input of [this.mip, this.layer]) input.addEventListener('change', () => this.ask());
    this.canvas.addEventListener('pointermove', (event) => this.probe(event));
  }

  choose(attachment: AttachmentDump): void {
    const { id, image } = attachment;
    const counts = image ? [2, 2, image.mipLevels, image.arraySize * image.depth] : [0, 0, 0, 0];
    this.controls.forEach((control, index) => {
      control.hidden = counts[index] < 2;
    });
    [this.mip.max, this.layer.max] = [String(counts[2] - 1), String(counts[3] - 1)];
    const isNew = id !== this.attachment?.id;
    this.attachment = attachment;
    if (!isNew) return;
    this.latest = undefined;
    this.mip.value = this.layer.value = '0';
    this.canvas.ariaLabel = id;
    this.caption.textContent = '';
    this.stage.replaceChildren(html('p', 'note', 'Waiting for the next frame'));
    this.ask();
  }

  /** Wakes no loop, or an app at rest would never stay so. */
  refresh(): void {
    if (performance.now() - this.idleSince > REFRESH_MS) void this.read();
  }

  dispose(): void {
    this.previewer.dispose();
  }

  private ask(): void {
    void this.read();
    askForFrame(this.target);
  }

  private async read(): Promise<void> {
    if (!this.attachment) return;
    const request = ++this.requests;
    const [mipLevel, layer] = [this.mip, this.layer].map(({ valueAsNumber }) => Math.max(valueAsNumber | 0, 0));
    this.idleSince = Infinity;
    const preview = await this.previewer.take({ attachment: this.attachment.id, mipLevel, layer });
    if (request !== this.requests) return;
    this.idleSince = performance.now();
    this.latest = preview;
    this.paint();
  }

  private paint(): void {
    const { latest, canvas, stage } = this;
    if (!latest) return;
    if ('problem' in latest) stage.replaceChildren(html('p', 'note', `No preview: ${latest.problem}`));
    else if ('bytes' in latest) stage.replaceChildren(html('pre', {}, listWords(latest.bytes)));
    else {
      const { width, height } = latest.texels;
      const { pixels, range, brokenTexels } = shadeTexels(
        latest.texels,
        this.channels.value as Channels,
        this.fit.checked,
      );
      Object.assign(canvas, { width, height });
      canvas.style.imageRendering = Math.max(width, height) < 128 ? 'pixelated' : 'auto';
      canvas.getContext('2d')?.putImageData(new ImageData(pixels, width, height), 0, 0);
      if (!canvas.isConnected) stage.replaceChildren(canvas);
      if (canvas.matches(':hover')) return;
      this.caption.textContent = `${range.map(brief).join(' to ')}${brokenTexels ? ' · magenta is NaN or infinite' : ''}`;
    }
  }

  /** Shows the value under the pointer. The picture is centred in the canvas's box. */
  private probe({ offsetX, offsetY }: PointerEvent): void {
    const { latest, canvas } = this;
    if (!latest || !('texels' in latest)) return;
    const { width, height, values } = latest.texels;
    const scale = Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
    const x = Math.floor((offsetX - canvas.clientWidth / 2) / scale + width / 2);
    const y = Math.floor((offsetY - canvas.clientHeight / 2) / scale + height / 2);
    if (x < 0 || y < 0 || x >= width || y >= height) return;
    const at = 4 * (y * width + x);
    this.caption.textContent = Array.from(values.subarray(at, at + 4), brief).join(', ');
  }
}
