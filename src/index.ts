export { Actor, type ActorData, type MotionReference } from './animation/actor.js';
export type { ActorInstance, NodePose } from './animation/actor-instance.js';
export { Motion } from './animation/motion.js';
export type { MotionEvent, MotionListener } from './animation/motion-events.js';
export type { MotionInstance } from './animation/motion-instance.js';
export type { MotionSystem } from './animation/motion-system.js';
export type { PlayOptions } from './animation/play-options.js';
export { createRig } from './animation/rig.js';
export type { GltfLimits, GltfOptions, GltfProgress, GltfSource } from './gltf/gltf-options.js';
export { loadGltf } from './gltf/load-gltf.js';
export type { FrameStatistics } from './main/statistics.js';
export { CanvasSizeObserver, type CanvasSizeOptions } from './render/canvas/canvas-size.js';
export { FrameLoop, type FrameLoopOptions } from './render/canvas/frame-loop.js';
export { OrbitControls, type OrbitControlsOptions } from './render/canvas/orbit-controls.js';
export { VideoTexture } from './render/canvas/video-texture.js';
export { DebugLines } from './render/debug/debug-lines.js';
export type { DrawList, DrawListContext } from './render/drawing/draw-list-context.js';
export type { DrawListTags } from './render/drawing/draw-list-tags.js';
export type { DrawItemOptions, DrawPacket, DrawPacketOptions } from './render/drawing/draw-packet.js';
export type { DrawPackets } from './render/drawing/draw-packets.js';
export type { SortOrder } from './render/drawing/jobs/packet-layout.js';
export { RasterPass, type RasterPassOptions } from './render/drawing/raster-pass.js';
export { View } from './render/drawing/view.js';
export { viewModule } from './render/drawing/view-module.js';
export type { RenderFrame, SimulationFrame } from './render/frame.js';
export { Geometry } from './render/geometry/geometry.js';
export type { GeometryData, MorphTargetData } from './render/geometry/geometry-data.js';
export { createBox, createCylinder, createPlane, createSphere, createTorus } from './render/geometry/shapes.js';
export { BackgroundPass, type BackgroundPassOptions } from './render/lighting/background-pass.js';
export { createEnvironment, type Environment } from './render/lighting/environment.js';
export type { Fog, FogOptions } from './render/lighting/fog.js';
export type { Light } from './render/lighting/light.js';
export type { LightOptions, LightType } from './render/lighting/light-options.js';
export type { EnvironmentChoice, LightingProcessor } from './render/lighting/lighting-processor.js';
export { type LoadEnvironmentOptions, loadEnvironment } from './render/lighting/load-environment.js';
export type { Panorama } from './render/lighting/panorama.js';
export { ShadowPass, type ShadowPassOptions } from './render/lighting/shadows/shadow-pass.js';
export type { ShadowSettings } from './render/lighting/shadows/shadow-settings.js';
export type { Functor, FunctorContext, PropertyMetadata } from './render/materials/functor.js';
export { Material, type MaterialOptions } from './render/materials/material.js';
export { MaterialAsset, type MaterialAssetDescriptor } from './render/materials/material-asset.js';
export {
  createMaterialLoader,
  type FunctorFactory,
  type MaterialLoader,
  type MaterialLoaderOptions,
} from './render/materials/material-loader.js';
export {
  type MaterialShader,
  type MaterialShaderDescriptor,
  MaterialType,
  type MaterialTypeDescriptor,
} from './render/materials/material-type.js';
export type {
  MaterialProperty,
  PropertyDescriptor,
  PropertyType,
  PropertyValue,
  PropertyValues,
} from './render/materials/property.js';
export { meshModule } from './render/meshes/mesh-module.js';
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
export { type PassClass, PassLibrary } from './render/passes/pass-library.js';
export type {
  AttachmentRef,
  PassBuffer,
  PassImage,
  PassLifetime,
  PassOptions,
  PassSlot,
  SlotType,
  SlotUsage,
} from './render/passes/pass-options.js';
export type {
  LoadPassOptions,
  PassData,
  PassRequest,
  PassTemplate,
  PipelineDescriptor,
} from './render/passes/pass-template.js';
export { RenderPipeline, type RenderPipelineOptions } from './render/passes/render-pipeline.js';
export type { PassProblem } from './render/passes/resolve-tree.js';
export type { ShaderPass, ShaderPassOptions } from './render/passes/shader-pass.js';
export { encodePicture, type PictureFormat } from './render/picture/encode-picture.js';
export { type Picture, type PictureOptions, renderPicture } from './render/picture/render-picture.js';
export { BloomPass, type BloomPassOptions } from './render/post/bloom-pass.js';
export { linearColor } from './render/post/color.js';
export {
  createDefaultPipeline,
  type DefaultPipeline,
  type DefaultPipelineOptions,
} from './render/post/default-pipeline.js';
export type { BloomSettings, PipelineSettings } from './render/post/pipeline-settings.js';
export {
  type ToneMapping,
  type ToneMappingLook,
  ToneMappingPass,
  type ToneMappingPassOptions,
} from './render/post/tone-mapping-pass.js';
export type { Pixels } from './render/read-pixels.js';
export { createRenderer, type Renderer } from './render/renderer.js';
export type { RendererOptions, RenderOptions } from './render/renderer-options.js';
export type { LevelOfDetail, ObjectOptions, Placement } from './render/scene/add-object.js';
export type { Box, Vector3 } from './render/scene/box.js';
export { Camera, type CameraOptions } from './render/scene/camera.js';
export type { FeatureProcessor, FeatureProcessorClass } from './render/scene/feature-processor.js';
export {
  Model,
  type ModelData,
  type ModelMesh,
  type ModelNode,
  type ModelRig,
  type RigInstance,
} from './render/scene/model.js';
export type { ModelInstance } from './render/scene/model-instance.js';
export type { Hit, Ray } from './render/scene/pick.js';
export type { PipelineTargets } from './render/scene/pipeline-set.js';
export type { Scene } from './render/scene/scene.js';
export type { SceneObject } from './render/scene/scene-object.js';
export type { ConstantValue } from './render/shaders/pack-constants.js';
export type { RenderStates, TargetFormats } from './render/shaders/render-states.js';
export { Shader, type ShaderDescriptor } from './render/shaders/shader.js';
export type {
  ShaderOption,
  ShaderOptionValue,
  ShaderOptionValues,
  VariantId,
} from './render/shaders/shader-options.js';
export type { EntryPoints } from './render/shaders/shader-reflection.js';
export { ShaderResourceGroup, type SrgOptions, type SrgValue } from './render/shaders/shader-resource-group.js';
export type { SrgFrequency } from './render/shaders/shader-resources.js';
export type { ShaderModule } from './render/shaders/shader-source.js';
export type { Program, ResolveOptions } from './render/shaders/shader-state.js';
export type { ShaderSystem, StateOptions } from './render/shaders/shader-system.js';
export type { ShaderVariant, VariantDescriptor } from './render/shaders/variant-tree.js';
export { createSimulator, type Simulator } from './render/simulator.js';
export { createMaterial } from './render/standard/standard-material.js';
export type {
  AlphaMode,
  StandardMaterialOptions,
  TextureReference,
  TextureSlot,
} from './render/standard/standard-options.js';
export { standardMaterialType } from './render/standard/standard-type.js';
export { createSurfaceType, type SurfaceFeature, type SurfaceTypeOptions } from './render/standard/surface-type.js';
export { type LoadTextureOptions, loadTexture } from './render/textures/load-texture.js';
export { Texture, type TextureRegion } from './render/textures/texture.js';
export type {
  ExternalImageData,
  PixelData,
  RenderTargetData,
  TextureLoader,
  TextureOptions,
  TextureSource,
} from './render/textures/texture-data.js';
export type { Connection } from './shared/connection.js';
export type { Owned } from './shared/disposable.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
export type { MotionData, RigNode, SkinData, TrackData } from './shared/model-rig.js';
