import { BLUE, GREEN, INK, MUTED, ORANGE, RED, RULE } from './drawing.js';

export const STYLE = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; padding: 18px 22px; background: #f5f6f8; color: ${INK}; overflow-wrap: anywhere;
  font: 14px/1.45 system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
h1 { margin: 0 8px 0 0; font-size: 21px; }
h2 { margin: 0 0 8px; font-size: 11px; letter-spacing: .07em; text-transform: uppercase; color: ${MUTED}; }
p { margin: 0 0 6px; }
.point { white-space: nowrap; }
.chip { padding: 1px 9px; border: 1px solid #d5d9e0; border-radius: 12px; background: #fff; font-size: 13px; }
.seal { margin-left: auto; color: ${MUTED}; font-size: 12px; }
.claim { flex-basis: 100%; max-height: 7.5em; overflow: auto; margin: 4px 0 0; padding: 9px 14px; white-space: pre-line;
  border-left: 4px solid ${RED}; border-radius: 4px; background: #fdecec; font-size: 15px; }
.impossible .claim { border-color: ${BLUE}; background: #e8f0fa; }
.card { min-width: 0; min-height: 0; padding: 12px 14px; border: 1px solid ${RULE}; border-radius: 8px; background: #fff; }
button { font: inherit; color: inherit; cursor: pointer; }
:focus-visible { outline: 2px solid ${BLUE}; outline-offset: 1px; }
kbd { padding: 0 5px; border: 1px solid #d5d9e0; border-radius: 4px; background: #fff; font: inherit; }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; margin: 12px 0; }
.bar button, .tabs button { padding: 3px 11px; border: 1px solid #c9ced6; border-radius: 6px; background: #fff; }
.bar button:disabled { opacity: .4; cursor: default; }
.bar input { flex: 1; min-width: 120px; margin: 0 8px; accent-color: ${BLUE}; }
.bar output { min-width: 9em; font-weight: 600; font-variant-numeric: tabular-nums; }
.hint { color: ${MUTED}; font-size: 12px; }
.tabs { display: flex; flex-wrap: wrap; gap: 6px; margin-bottom: 6px; font-size: 13px; }
button[aria-pressed=true] { border-color: ${BLUE}; background: ${BLUE}; color: #fff; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 8px 3px 0; border-top: 1px solid ${RULE}; text-align: left; vertical-align: top; }
thead th { border: 0; color: ${MUTED}; font-size: 12px; font-weight: 400; }
tbody th { min-width: 8.5em; font-weight: 600; }
.before, .after { min-width: 4em; }
.before { color: ${MUTED}; }
.after { color: ${GREEN}; }
details { margin-top: 8px; }
summary { color: ${MUTED}; cursor: pointer; font-size: 13px; }

.run { display: flex; gap: 12px; }
.run > * { display: flex; flex-direction: column; min-width: 0; }
.run > nav { flex: 0 0 250px; padding: 12px 0 0; }
nav h2 { padding: 0 14px; }
nav ol { margin: 0; padding: 0; overflow: auto; list-style: none; }
nav button { display: flex; gap: 8px; width: 100%; padding: 6px 12px 6px 6px; border: 0; border-left: 3px solid transparent;
  background: none; font-size: 13px; text-align: left; }
nav button:hover { background: #f5f6f8; }
nav button[aria-current] { border-color: ${BLUE}; background: #e8f0fa; }
nav b { min-width: 1.5em; color: ${MUTED}; text-align: right; white-space: nowrap; }
nav span { display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2; }
nav li:last-child b, .repeats { color: ${RED}; }
.repeats { padding: 4px 14px; border-top: 1px dashed; font-size: 12px; }
.viewer, .side:nth-child(2) { flex: 1 1 0; }
.side { flex: 0 0 440px; gap: 12px; }
.side:nth-child(2) .card, .side > :only-child { flex: 1; }
.detail { flex: 1.1 1 0; overflow: auto; }
.detail p:first-of-type { font-weight: 600; }
.detail table { margin-top: 8px; }
.figures { flex: 1; min-height: 0; }
.figures > div { height: 100%; }
.figures > div > svg { display: block; width: 100%; height: 100%; }
.chart { display: flex; flex: 1 1 0; flex-direction: column; padding-inline: 6px; }
.chart h2 { margin: 0 8px; }
.scroll { overflow: auto; scroll-padding: 70px 0 20px; }
.scroll svg { display: block; height: auto; margin: auto; }
.fitted svg { max-width: 100%; }
.viewer .fitted svg { min-width: 450px; }
.scroll svg:first-child { position: sticky; top: 0; z-index: 1; background: #fff; }
g[data-step] { cursor: pointer; }
g[data-step][aria-current] > rect { fill-opacity: .1; }
g[data-step][aria-current] ~ g { opacity: .3; }
@media (min-width: 1100px) {
  .violated { display: flex; flex-direction: column; height: 100vh; min-height: 620px; }
  .run { flex: 1; min-height: 0; }
}
@media (max-width: 1099px) {
  .run { flex-direction: column; }
  .run > *, .run > nav, .side:nth-child(2), .detail, .chart { flex: none; }
  .run > nav { order: 1; }
  nav ol, .scroll { max-height: 60vh; }
  .figures > div > svg { height: auto; max-height: 80vh; }
}

.case > h2 { margin-top: 24px; font-size: 16px; letter-spacing: 0; text-transform: none; color: inherit; }
.scenarios { display: grid; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)); gap: 12px; margin-bottom: 12px; }
.scenario > svg, .lone > svg { display: block; width: 100%; max-width: 640px; height: auto; margin: auto; }
.scenario.conflict { border-color: ${RED}; }
.scenario.conflict h2 { color: ${RED}; letter-spacing: 0; }
.scenario.apart { opacity: .35; }
.scenario th { width: 3em; min-width: 0; padding-left: 6px; }
.holdings { display: flex; flex-wrap: wrap; gap: 5px; margin: 10px 0; }
.blamed { border-color: ${RED}; color: ${RED}; }
.faulty { color: ${ORANGE}; }
tr.same { background: #e8f0fa; box-shadow: inset 3px 0 ${BLUE}; }
.argument { display: grid; grid-template-columns: repeat(auto-fit, minmax(290px, 1fr)); gap: 12px; margin-top: 12px; }
.lone { margin-top: 12px; }
.legend svg { max-width: 100%; height: auto; }
.reason { min-height: 3em; margin-bottom: 10px; }
`;
