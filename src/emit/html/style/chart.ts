/** The drawing: lanes, resource rows, the memory map and the timeline. */
export const CHART_STYLE = `
main { grid-area: main; overflow: auto; scrollbar-gutter: stable; --gutter: 176px; --tail: 44px; }
#sheet { min-width: 100%; padding-bottom: 12px; }
@media (scripting: enabled) { #sheet:not(.ready) { display: none; } }
#ordered, .queues, .track { position: relative; }
.row { display: flex; }
.label { position: sticky; left: 0; z-index: 3; display: flex; flex: none; gap: 6px; align-items: center; width: var(--gutter); padding: 0 10px 0 16px; border-right: 1px solid var(--rule); background: var(--paper); white-space: nowrap; }
.label b { font-weight: 600; }
.track { flex: 1; margin-right: var(--tail); }
.overlay, .queues svg { position: absolute; top: 0; left: var(--gutter); width: calc(100% - var(--gutter) - var(--tail)); height: 100%; pointer-events: none; }
#cursor { position: absolute; top: 0; min-width: 2px; height: 100%; background: var(--wash); box-shadow: 0 0 0 1px var(--wash); }
summary { padding: 5px 0; border-block: 1px solid var(--rule); background: var(--panel); list-style: none; cursor: pointer; white-space: nowrap; }
summary::-webkit-details-marker { display: none; }
summary > span { position: sticky; left: 0; display: inline-flex; gap: 8px; align-items: baseline; padding-left: 16px; }
summary > span::before, .label button::before { content: "▸"; color: var(--faint); }
[open] > summary > span::before, .open .label button::before { content: "▾"; }
summary h2 { margin: 0; font-size: 12px; }
.on-graphics { --queue: #4c86e8; }
.on-compute { --queue: #e59a2c; }
.on-transfer { --queue: #2fb3a8; }
.on-video-decode { --queue: #9a78e8; }
.on-video-encode { --queue: #dd6aa6; }
.on-host { --queue: #8792a6; }

#lanes { position: sticky; top: 0; z-index: 5; background: var(--paper); box-shadow: 0 1px 0 var(--rule); }
.names { height: var(--names); overflow: clip; }
.names a { position: absolute; bottom: -4px; max-width: 148px; overflow: hidden; color: var(--faint); font-size: 11px; text-overflow: ellipsis; white-space: nowrap; transform: rotate(-52deg); transform-origin: 0 50%; }
.names .related, .names .selected, .names a:hover { color: var(--accent); }
#lanes:not([data-names="above"]) .names { display: none; }
.lane { height: 38px; }
[data-names="inside"] .lane { height: 54px; }
.submission { position: absolute; top: 11%; height: 78%; border-radius: 6px; background: color-mix(in srgb, var(--queue) 11%, transparent); }
.step { position: absolute; top: 20%; z-index: 2; height: 60%; }
.step.pass, .run { display: flex; align-items: center; justify-content: center; overflow: hidden; border: 1px solid var(--queue); border-radius: 4px; background: color-mix(in srgb, var(--queue) 28%, var(--paper)); font-size: 11px; line-height: 13px; }
.step span { display: none; max-height: 26px; text-wrap: balance; overflow: hidden; overflow-wrap: anywhere; text-align: center; }
[data-names="inside"] .step span { display: block; }
[data-names="hidden"] .step.pass { border-width: 0; border-radius: 0; background: var(--queue); }
[data-names="hidden"] .step:not(.pass, .selected)::before { opacity: .25; }
.step.optional { border-style: dashed; background: color-mix(in srgb, var(--queue) 14%, var(--paper)); }
.step.continues { border-left-style: dotted; border-radius: 0 4px 4px 0; }
.step:not(.pass)::before, .mark::before, .step.transfers::after { content: ""; position: absolute; top: 50%; left: 50%; translate: -50% -50%; pointer-events: none; }
.step:is(.barrier, .set-event, .wait-events, .reset-event)::before { width: min(4px, 60%); height: 115%; border-radius: 2px; background: var(--faint); }
.step.transitions::before { background: var(--transition); }
.step:is(.set-event, .wait-events, .reset-event)::before { background: var(--event); }
.step.reset-event::before { height: 40%; }
.step.signal::before { width: 8px; height: 8px; border-radius: 50%; background: var(--semaphore); }
.step.wait::before { width: 10px; height: 13px; background: var(--semaphore); clip-path: polygon(0 0, 100% 50%, 0 100%); }
.step.transfers::after, .mark.transfer::before { width: 8px; height: 8px; border: 1px solid var(--paper); border-radius: 0; background: var(--ownership); rotate: 45deg; }
.step.found, .label .found { background: var(--found) !important; }
.step.pass:is(.related, .selected), .run.pass:is(.related, .selected), .block:is(.related, .selected) { background: color-mix(in srgb, var(--queue) 68%, var(--paper)); }
.step.related:not(.pass), .step:not(.pass):hover { border-radius: 3px; background: var(--wash); }
.step.selected, .block.selected, .run.selected { z-index: 2; border-radius: 4px; outline: 2px solid var(--accent); outline-offset: 1px; }
.queues svg { z-index: 1; overflow: visible; }
.queues path { fill: none; stroke: var(--semaphore); stroke-width: 1.5; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
.queues path.ownership { stroke: var(--ownership); }
.queues path.event { stroke: var(--event); }
.queues path.crosses { stroke-dasharray: 4 3; }
.queues path.selected { stroke-width: 3; }

.resource { content-visibility: auto; contain-intrinsic-height: auto 21px; }
.whole, .part { height: 21px; }
.resource:not(.open) .part { display: none; }
.resource .label { padding-left: 28px; font-size: 12px; }
.resource .label > :is(a, span) { flex: 1; overflow: hidden; text-overflow: ellipsis; }
.part .label { padding-left: 40px; color: var(--faint); }
.label button { position: absolute; left: 8px; width: 20px; height: 20px; padding: 0; border: 0; background: none; font: inherit; cursor: pointer; }
.row.whole:hover, .row.part:hover, .whole:has(.selected, .related) { background: var(--wash); }
.label .related, .label .selected { color: var(--accent); font-weight: 600; }
.stripes { position: absolute; inset: 3px 0; display: flex; flex-direction: column; }
.buffer .stripes { inset-block: 7px; }
.stripes div { position: relative; flex: 1; }
.stay { position: absolute; height: 100%; }
.stripes div:only-child .stay { border-radius: 3px; }
.swatch { flex: none; width: 11px; height: 11px; border-radius: 2px; background: var(--buffer); }
.swatch.default, .stripes div:only-child .default { box-shadow: inset 0 -2px 0 light-dark(#1b2130, #ffffff); }
.mark { position: absolute; top: 0; width: 14px; height: 100%; margin-left: -7px; }
[data-names="hidden"] ~ .section .mark { visibility: hidden; }
.mark::before { width: 8px; height: 8px; border: 1.5px solid #1b2130; border-radius: 50%; background: #ffffff; box-sizing: border-box; }
.mark.write::before { width: 9px; height: 9px; border: 1px solid #ffffff; border-radius: 2px; background: #1b2130; }

.heap, .unit { content-visibility: auto; contain-intrinsic-height: auto 200px; }
.heap .track { margin-block: 6px; }
.heap .label { align-items: baseline; padding-top: 6px; }
.block { position: absolute; display: flex; align-items: center; min-height: 4px; overflow: hidden; border: 1px solid var(--paper); border-radius: 3px; background: color-mix(in srgb, var(--queue) 36%, var(--paper)); font-size: 11px; --queue: #8792a6; }
.block.shares { --queue: #1fb5a0; }
.block span, .run span { padding-left: 4px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }

.ruler, .unit { height: 22px; }
.ruler small { position: absolute; bottom: 2px; padding-left: 4px; border-left: 1px solid var(--faint); line-height: 13px; white-space: nowrap; }
#sheet:has([data-names="hidden"]) .ruler .fine { display: none; }
.run { position: absolute; top: 2px; justify-content: start; min-width: 1px; height: 18px; border-width: 0; border-radius: 2px; box-shadow: inset 1px 0 var(--queue); }
.run:is(.barrier, .transition, .semaphore) { top: 7px; height: 8px; box-shadow: inset 1px 0 var(--paper); background: var(--faint); }
.run.transition { z-index: 1; box-shadow: none; background: var(--transition); }
.run.semaphore { top: 10px; height: 2px; background: var(--semaphore); }
.run.pass { container-type: inline-size; }
@container (max-width: 26px) { .run span { display: none; } }
.run.other { opacity: .3; }
`;
