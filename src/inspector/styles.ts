/** In a module, so that the inspector needs no bundler that can import CSS. It lies in a shadow root. */
export const STYLES = `
:host { all: initial; display: block; height: 100%; container-type: inline-size; }
:host(.docked) {
  position: fixed; inset: auto 0 0; z-index: 2147483000; height: min(380px, 60vh); max-height: 100vh;
  border-top: 1px solid #2a3240; box-shadow: 0 -8px 30px #0006;
}
* { box-sizing: border-box; scrollbar-width: thin; scrollbar-color: #3a4556 transparent; }
[hidden] { display: none !important; }
.grip { position: absolute; inset: -4px 0 auto; height: 8px; cursor: ns-resize; touch-action: none; }
section {
  --ground: #0d1117; --panel: #151a22; --raised: #212834; --line: #2a3240; --band: #ffffff08;
  --text: #e6eaf0; --quiet: #96a1b2; --tint: #8b97a9;
  --job: #4fc3c8; --replay: #f2b45a; --submit: #f0836b; --gpu: #a995f5; --group: #3d5a8c; --stage: #354052; --wait: #62384a;
  display: grid; grid-template: auto auto minmax(0, 1fr) / minmax(0, 1fr); height: 100%;
  background: var(--ground); color: var(--text); color-scheme: dark;
  font: 12px/1.4 system-ui, sans-serif; font-variant-numeric: tabular-nums;
}
button, select, input { font: inherit; color: inherit; }
button { padding: 0; border: 0; background: none; cursor: pointer; white-space: nowrap; }
button:disabled { opacity: 0.45; cursor: default; }
:focus-visible { outline: 2px solid var(--job); outline-offset: -2px; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 14px; padding: 0 10px 0 2px; background: var(--panel); }
nav { display: flex; }
nav button { height: 38px; padding: 0 10px; color: var(--quiet); font-weight: 600; }
nav button:hover { color: var(--text); }
nav button[aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--replay); }
.strip { display: flex; flex: 1; align-items: end; gap: 1px; height: 24px; min-width: 0; cursor: pointer; }
.strip i { flex: 1; min-height: 1px; background: #3a4a60; }
.strip .long { background: var(--submit); }
.strip .shown { background: var(--replay); }
.mode { color: var(--quiet); white-space: nowrap; }
.actions { display: flex; gap: 6px; }
.actions button { height: 26px; padding: 0 9px; border: 1px solid var(--line); border-radius: 6px; background: var(--raised); }
.actions button:enabled:hover { border-color: var(--quiet); }
.actions button[aria-pressed=true] { border-color: #f2b45a80; color: var(--replay); }
.problem { flex-basis: 100%; margin: 6px 0 6px 8px; padding: 5px 10px; border-radius: 6px; background: var(--wait); overflow-wrap: anywhere; }
.problem:empty { display: none; }

.counters { display: grid; grid-template-columns: repeat(10, 1fr); margin: 0; border: solid var(--line); border-width: 1px 0; }
.counters div { padding: 5px 0 5px 12px; white-space: nowrap; overflow: hidden; }
dt { color: var(--quiet); font-size: 11px; }
dd { margin: 0; font-size: 14px; font-weight: 600; }

main > div, .preview { display: grid; grid-template: minmax(0, 1fr) auto / minmax(0, 1fr); height: 100%; min-height: 0; }
main { display: grid; grid-template: minmax(0, 1fr) / minmax(0, 1fr); }
.scroller { overflow: auto; }
.note { margin: auto; padding: 12px; color: var(--quiet); text-align: center; }
footer {
  display: flex; align-items: center; gap: 2px 12px; min-height: 28px; padding: 2px 12px;
  border-top: 1px solid var(--line); color: var(--quiet); font-size: 11px; white-space: nowrap;
}
.caption { flex: 1; min-height: 1.4em; overflow: hidden; color: var(--text); text-align: right; text-overflow: ellipsis; }
.key::before { content: ''; display: inline-block; width: 9px; height: 9px; margin-right: 5px; border-radius: 2px; background: var(--tint); }
.key.culled::before { box-sizing: border-box; border: 1px dashed var(--quiet); background: none; }
.job { --tint: var(--job); } .wait { --tint: var(--wait); } .replay { --tint: var(--replay); }
.submit { --tint: var(--submit); } .group { --tint: var(--group); } .gpu { --tint: var(--gpu); }
.timeline canvas { display: block; width: 100%; touch-action: pan-y; }

.graph .scroller { display: flex; background: radial-gradient(var(--line) 1px, transparent 1px) 0 0 / 18px 18px; }
svg { flex: none; margin: auto; }
.node rect { fill: var(--raised); stroke: #3a4556; }
.node:hover rect { stroke: var(--tint); }
.node .mark { fill: var(--tint); stroke: none; }
.node text { fill: var(--text); }
.node .figure { fill: var(--quiet); font-size: 10px; }
.node.culled rect { fill: var(--ground); stroke: var(--quiet); stroke-dasharray: 4 3; }
.node.culled .mark { display: none; }
.node.culled text { fill: var(--quiet); }
.edge { color: #6c7c94; }
.edge:hover { color: var(--replay); }
.edge path { fill: none; stroke: currentColor; stroke-width: 1.5; }
.edge circle { fill: currentColor; }
.edge.order path, .edge.culled path { stroke-dasharray: 3 4; opacity: 0.7; }

main > .attachments { grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(240px, 30%, 480px); }
table { width: 100%; padding-right: 12px; border-spacing: 0; white-space: nowrap; }
thead th:not(.scope) { width: 1px; }
th, td { padding: 0 0 0 12px; text-align: left; font-weight: 400; }
thead th { position: sticky; top: 0; z-index: 1; padding-block: 4px; background: var(--ground); color: var(--quiet); font-size: 11px; vertical-align: bottom; }
th.scope { padding-left: 0; text-align: center; }
th.scope span { display: inline-block; writing-mode: vertical-rl; rotate: 180deg; font-size: 10px; }
tbody tr { height: 22px; cursor: pointer; }
tbody tr:hover { background: var(--panel); }
tbody tr.chosen { background: var(--raised); }
tr.chosen th { color: var(--replay); box-shadow: inset 2px 0 var(--replay); }
tr.unused { opacity: 0.5; }
.shape { color: var(--quiet); font-size: 11px; }
.owner { padding-right: 12px; }
.chip { color: var(--tint); font-size: 11px; }
td:not([class]) { min-width: 26px; padding: 0; box-shadow: inset 1px 0 var(--band); }
.life { display: block; height: 15px; background: var(--tint); color: var(--ground); font: 700 9px/15px system-ui, sans-serif; text-align: center; }
.life:empty { opacity: 0.4; }
.life.first { margin-left: 2px; border-top-left-radius: 4px; border-bottom-left-radius: 4px; }
.life.last { margin-right: 2px; border-top-right-radius: 4px; border-bottom-right-radius: 4px; }
.preview { border-left: 1px solid var(--line); background: var(--panel); }
.stage { display: flex; padding: 8px; overflow: auto; }
.stage canvas { width: 100%; height: 100%; object-fit: contain; cursor: crosshair; }
.stage pre { margin: 0 auto; font: 11px/1.5 ui-monospace, monospace; }
label { display: flex; align-items: center; gap: 4px; }
select, input[type=number] { border: 1px solid var(--line); border-radius: 4px; background: var(--raised); color: var(--text); }
input[type=number] { width: 38px; }
input[type=checkbox] { margin: 0; accent-color: var(--replay); }

@container (width < 1000px) {
  .mode, .shape { display: none; }
}
@container (width < 800px) {
  .counters { grid-template-columns: repeat(5, 1fr); padding-block: 2px; }
  .counters div { padding: 1px 0 1px 8px; }
  dt { font-size: 10px; }
  dd { font-size: 12px; }
}
@container (width < 640px) {
  header { gap: 0 8px; padding-bottom: 6px; }
  nav button { height: 34px; }
  .strip { flex-basis: 80px; gap: 0; }
  .actions { flex-basis: 100%; margin: 5px 0 0 8px; }
  .actions button { flex: 1; padding: 0 4px; }
  .timeline footer, .graph footer { flex-wrap: wrap; }
  .timeline .caption:not(:empty), .graph .caption { flex-basis: 100%; text-align: left; }
  main > .attachments { grid-template-columns: minmax(0, 1fr) 44%; }
  .preview footer { flex-wrap: wrap; gap: 2px 8px; padding: 4px 8px; }
  .preview .caption { flex-basis: 100%; text-align: left; }
  .owner, th.memory { display: none; }
  tbody button { max-width: 104px; margin-right: 4px; overflow: hidden; font-size: 11px; text-overflow: ellipsis; vertical-align: middle; }
  th.scope span { max-height: 56px; overflow: hidden; text-overflow: ellipsis; }
}
`;
