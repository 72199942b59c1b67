import * as pc from 'playcanvas';
import { CAMERA_FOV, cameraPositionAt, FIELD_WIDTH, SUN } from '../../../src/demos/box-field.js';
import { batchesOf, FAR, fieldOf, NEAR, vectorAt } from '../boxes.js';
import { onStage } from '../stage.js';
import { createView } from './view.js';

type Field = ReturnType<typeof fieldOf>;
type Move = ((time: number) => void) | undefined;

function createMaterial(properties: Partial<pc.StandardMaterial>): pc.StandardMaterial {
  const material = new pc.StandardMaterial();
  // With `glossInvert`, gloss is roughness.
  Object.assign(material, { useMetalness: true, metalness: 0, gloss: 1, glossInvert: true }, properties).update();
  return material;
}

function createBox(app: pc.Application, { sizes }: Field, mesh: number): pc.Mesh {
  const halfExtents = new pc.Vec3(vectorAt(sizes, mesh)).mulScalar(0.5);
  return pc.Mesh.fromGeometry(app.graphicsDevice, new pc.BoxGeometry({ halfExtents }));
}

function addEntity(app: pc.Application, meshInstances: pc.MeshInstance[], batchGroupId = -1): pc.Entity {
  const entity = new pc.Entity();
  entity.addComponent('render', { meshInstances, castShadows: false, receiveShadows: false, batchGroupId });
  app.root.addChild(entity);
  return entity;
}

function addEntities(app: pc.Application, field: Field, batchGroupId?: number): Move {
  const { positions, meshOf, materialOf } = field;
  const materials = field.materials.map(({ baseColor, roughness }) =>
    createMaterial({ diffuse: new pc.Color(baseColor).gamma(), gloss: roughness }),
  );
  const meshes = Array.from({ length: field.sizes.length / 3 }, (_, mesh) => createBox(app, field, mesh));
  const entities = Array.from(meshOf, (mesh, box) => {
    const entity = addEntity(app, [new pc.MeshInstance(meshes[mesh], materials[materialOf[box]])], batchGroupId);
    entity.setLocalPosition(...vectorAt(positions, box));
    return entity;
  });
  if (!field.isMoving) return;
  return (time) => {
    for (let box = 0; box < entities.length; box++) {
      const sine = Math.sin((time + box) / 2);
      const cosine = Math.cos((time + box) / 2);
      const y = positions[3 * box + 1] + 2 * sine * cosine;
      entities[box].setLocalPosition(positions[3 * box], y, positions[3 * box + 2]);
      entities[box].setLocalRotation(0, sine, 0, cosine);
    }
  };
}

/** An instance is a matrix, then four bytes of colour and roughness that the material takes for a vertex colour. */
function addInstances(app: pc.Application, field: Field): Move {
  const device = app.graphicsDevice;
  const stride = 17;
  const columns = pc.VertexFormat.getDefaultInstancingFormat(device).elements;
  const format = new pc.VertexFormat(device, [
    ...columns.map(({ name }) => ({ semantic: name, components: 4, type: pc.TYPE_FLOAT32 })),
    { semantic: pc.SEMANTIC_COLOR, components: 4, type: pc.TYPE_UINT8, normalize: true },
  ]);
  const material = createMaterial({ diffuseVertexColor: true, glossVertexColor: true, glossVertexColorChannel: 'a' });
  const batches = batchesOf(field, { stride });
  const buffers = batches.map(({ mesh: geometry, count, matrices, colors, roughnesses }) => {
    const bytes = new Uint8ClampedArray(matrices.buffer);
    for (let at = 0; at < count; at++) {
      const look = [...colors.subarray(4 * at, 4 * at + 3), roughnesses[at]].map((value) => 255 * value);
      bytes.set(look, 4 * (stride * at + 16));
    }
    const buffer = new pc.VertexBuffer(device, format, count, { data: matrices.buffer, usage: pc.BUFFER_DYNAMIC });
    const mesh = createBox(app, field, geometry);
    // The shader has colours only if the mesh says that it has.
    mesh.vertexBuffer.format.hasColor = true;
    const instance = new pc.MeshInstance(mesh, material);
    instance.setInstancing(buffer);
    addEntity(app, [instance]);
    return buffer;
  });
  return (time) => {
    for (const [index, batch] of batches.entries()) {
      batch.move(time);
      buffers[index].unlock();
    }
  };
}

const FORMS: Record<string, (app: pc.Application, field: Field) => Move> = {
  plain: addEntities,
  instanced: addInstances,
  // The engine merges the boxes of each material into one mesh.
  'static-batches': (app, field) => addEntities(app, field, app.batcher.addGroup('city', false, 2 * FIELD_WIDTH).id),
};

export default onStage(async (canvas, setup) => {
  const { app, draw } = await createView(canvas, { sun: SUN, fov: CAMERA_FOV, near: NEAR, far: FAR });
  const move = FORMS[setup.mode](app, fieldOf(setup));
  return (time) => {
    move?.(time);
    draw(cameraPositionAt(time));
  };
});
