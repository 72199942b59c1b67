export { Actor, type ActorData, type MotionReference } from './animation/actor.js';
export type { ActorInstance, NodePose } from './animation/actor-instance.js';
export { Motion } from './animation/motion.js';
export type { MotionEvent, MotionListener } from './animation/motion-events.js';
export type { MotionInstance } from './animation/motion-instance.js';
export type { MotionSystem } from './animation/motion-system.js';
export type { PlayOptions } from './animation/play-options.js';
export type { Functor, FunctorContext, PropertyMetadata } from './render/materials/functor.js';
export { Material, type MaterialOptions } from './render/materials/material.js';
export { MaterialAsset, type MaterialAssetDescriptor } from './render/materials/material-asset.js';
export {
  type MaterialShaderDescriptor,
  MaterialType,
  type MaterialTypeDescriptor,
} from './render/materials/material-type.js';
export type { PropertyDescriptor, PropertyType, PropertyValue, PropertyValues } from './render/materials/property.js';
export { ComputePass, type ComputePassOptions } from './render/passes/compute-pass.js';
export { CopyPass } from './render/passes/copy-pass.js';
export {
  FullScreenTrianglePass,
  type FullScreenTrianglePassOptions,
  fullScreenModule,
} from './render/passes/full-screen-triangle-pass.js';
export { MSAAResolvePass } from './render/passes/msaa-resolve-pass.js';
export { type ChildPlace, ParentPass, type ParentPassOptions } from './render/passes/parent-pass.js';
export { Pass } from './render/passes/pass.js';
export type { PassAttachment } from './render/passes/pass-attachment.js';
export type { AttachmentRef, PassBuffer, PassImage, PassOptions, PassSlot } from './render/passes/pass-options.js';
export { RenderPipeline, type RenderPipelineOptions } from './render/passes/render-pipeline.js';
export type { PassProblem } from './render/passes/resolve-tree.js';
export { BloomPass } from './render/post/bloom-pass.js';
export { type Look, type ToneMapping, ToneMappingPass } from './render/post/tone-mapping-pass.js';
export type { ConstantValue } from './render/shaders/pack-constants.js';
export type { RenderStates, TargetFormats } from './render/shaders/render-states.js';
export { Shader, type ShaderDescriptor } from './render/shaders/shader.js';
export type { ShaderOptionValue, ShaderOptionValues } from './render/shaders/shader-options.js';
export { ShaderResourceGroup, type SrgValue } from './render/shaders/shader-resource-group.js';
export type { ShaderModule } from './render/shaders/shader-source.js';
export type { Program, ShaderSystem } from './render/shaders/shader-system.js';
export { type LoadTextureOptions, loadTexture } from './render/textures/load-texture.js';
export { Texture } from './render/textures/texture.js';
export type { TextureOptions, TextureSource } from './render/textures/texture-data.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { MotionData, RigNode, SkinData, TrackData } from './shared/model-rig.js';
