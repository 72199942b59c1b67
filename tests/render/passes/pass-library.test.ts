import { ParentPass, Pass, PassLibrary } from 'heddle';
import { describe, expect, it } from 'vitest';
import { codeOf, failure } from '../../support/errors.js';
import { colorShader, pipelineOf, usePassRunner } from '../../support/passes.js';

const runner = usePassRunner();

describe('templates in code', () => {
  const parentOf = (name, ...templates) => ({
    name,
    passClass: 'ParentPass',
    requests: templates.map((template, index) => ({ name: `Child${index}`, template })),
  });

  it("lay a request's data and connections over their own", async () => {
    const library = new PassLibrary();
    library.addTemplate({
      name: 'Fill',
      passClass: 'FullScreenTriangle',
      data: { shader: colorShader('color', '@srg(pass) var color: vec4f;'), constants: { color: [1, 0, 0, 1] } },
      slots: [{ name: 'Output', type: 'output', usage: 'color' }],
      images: [{ name: 'Own' }],
      connections: { Output: 'This.Own' },
    });
    const request = { name: 'Fill', template: 'Fill', connections: { Output: 'PipelineGlobal.Output' } };
    const draw = (data?) => runner.draw(pipelineOf([library.createPass({ ...request, data })]));
    expect(await draw({ constants: { color: [0, 0, 1, 1] } })).toEqual([0, 0, 255, 255]);
    expect(await draw()).toEqual([255, 0, 0, 255]);
  });

  it('make passes of a registered class', () => {
    class Blur extends Pass {
      constructor(options) {
        super(options);
        this.radius = options.radius;
      }
    }
    const library = new PassLibrary();
    library.addTemplate({ name: 'Soft', passClass: 'Blur', data: { radius: 3 } });
    expect(library.missing('Soft')).toEqual(['the pass class "Blur"']);
    library.registerClass('Blur', Blur);
    expect(library.createPass({ name: 'P', template: 'Soft', enabled: false })).toMatchObject({
      radius: 3,
      enabled: false,
    });
  });

  it('name all that is missing at once', async () => {
    const library = new PassLibrary();
    library.addTemplate(parentOf('Top', 'Gone', 'Middle'));
    library.addTemplate(parentOf('Middle', 'Gone', 'Lost'));
    const error = await failure(() => library.createPass({ name: 'P', template: 'Top' }));
    expect([error.code, error.message]).toEqual([
      'not-found',
      'cannot make pass "P" without the template "Gone", the template "Lost"',
    ]);
  });

  it('refuse a taken name, a template that holds itself, and children of a leaf', () => {
    const library = new PassLibrary();
    for (const template of [parentOf('A', 'B'), parentOf('B', 'A'), parentOf('Empty')]) library.addTemplate(template);
    library.addTemplate({ ...parentOf('Leaf', 'Empty'), passClass: 'CopyPass' });
    expect(() => library.addTemplate(parentOf('A'))).toThrow(/"A" is taken/);
    expect(() => library.registerClass('ParentPass', ParentPass)).toThrow(/"ParentPass" is taken/);
    expect(() => library.createPass({ name: 'P', template: 'A' })).toThrow(/A → B → A/);
    expect(() => library.createPass({ name: 'P', template: 'Leaf' })).toThrow(/CopyPass is no ParentPass/);
  });

  it('refuse to grow into a billion passes', () => {
    const library = new PassLibrary();
    for (let level = 0; level < 9; level++)
      library.addTemplate(parentOf(`L${level}`, ...Array(10).fill(`L${level + 1}`)));
    library.addTemplate(parentOf('L9'));
    expect(codeOf(() => library.createPass({ name: 'P', template: 'L0' }))).toBe('limit-exceeded');
  });
});
