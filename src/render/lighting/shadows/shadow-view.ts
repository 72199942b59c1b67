import { View } from '../../drawing/view.js';

/** What a light sees. Nothing is shaded in it, so it gets no lights. */
export class ShadowView extends View {}
