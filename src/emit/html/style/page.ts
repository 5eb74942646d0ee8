/** The colours, and everything around the drawing. */
export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --paper: light-dark(#ffffff, #14171d);
  --panel: light-dark(#f6f7f9, #1b1f27);
  --rule: light-dark(#e1e4ea, #2c323e);
  --ink: light-dark(#1b2130, #e6e9f0);
  --faint: light-dark(#626b7e, #98a1b3);
  --accent: light-dark(#1f5fe0, #7fb0ff);
  --wash: light-dark(#1f5fe01a, #7fb0ff24);
  --buffer: light-dark(#c3c9d4, #566074);
  --transition: light-dark(#e0452f, #ff7a66);
  --semaphore: light-dark(#0d8a5f, #45d6a0);
  --ownership: light-dark(#a23bd6, #d58cff);
  --event: light-dark(#b57700, #f0bd4f);
  --found: light-dark(#ffe37a, #6b5500);
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  display: grid;
  grid-template: "header header" "nav aside" "main aside" 1fr "footer aside" / minmax(0, 1fr) clamp(300px, 27vw, 460px);
  height: 100vh; margin: 0; overflow: hidden;
  background: var(--paper); color: var(--ink);
  font: 13px/1.45 Inter, system-ui, sans-serif;
}
@media (max-width: 860px) {
  body { grid-template: "header" "nav" "main" 1fr "footer" "aside" 30vh / minmax(0, 1fr); }
}
a { color: inherit; text-decoration: none; unicode-bidi: isolate; }
small { color: var(--faint); font-size: 11px; font-weight: 400; }
ul { margin: 0; padding: 0; list-style: none; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px; }

header { grid-area: header; display: flex; flex-wrap: wrap; gap: 4px 24px; align-items: center; justify-content: space-between; padding: 10px 16px; border-bottom: 1px solid var(--rule); }
h1 { max-width: 100%; margin: 0; overflow: hidden; font-size: 18px; text-overflow: ellipsis; white-space: nowrap; }
h1 small { font-size: 13px; }
header ul { display: flex; flex-wrap: wrap; gap: 0 22px; color: var(--faint); }
header b { color: var(--ink); font-size: 16px; font-weight: 650; }

nav { grid-area: nav; display: flex; flex-wrap: wrap; gap: 6px 12px; align-items: center; padding: 7px 16px; border-bottom: 1px solid var(--rule); }
nav button, #search { height: 26px; min-width: 28px; padding: 0 9px; border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); color: inherit; font: inherit; }
nav button:hover { background: var(--wash); cursor: pointer; }
nav label { display: flex; gap: 3px; align-items: center; color: var(--faint); }
#search { width: 210px; }
#found { flex: 1; color: var(--faint); white-space: nowrap; }
.group { display: flex; gap: 2px; }

aside { grid-area: aside; display: flex; flex-direction: column; min-height: 0; border-left: 1px solid var(--rule); background: var(--panel); }
#note { flex: 1; padding: 14px 16px; overflow: auto; overflow-wrap: anywhere; }
#note h2 { margin: 0; font-size: 16px; }
#note h2:has(a) { color: var(--faint); font-weight: 400; }
#note h2 :is(a, bdi) { color: var(--ink); font-weight: 700; }
#note h3 { margin: 18px 0 6px; color: var(--faint); font-size: 11px; letter-spacing: .05em; text-transform: uppercase; }
#note p { margin: 4px 0; color: var(--faint); }
#note li a { color: var(--accent); font-weight: 550; }
#note li a:hover { text-decoration: underline; }
#note b { font-weight: 600; }
#note code { font: 10.5px ui-monospace, "DejaVu Sans Mono", monospace; }
#note li { margin: 3px 0; }
#note > ul > li:has(ul) { margin: 6px 0; padding: 7px 10px; border: 1px solid var(--rule); border-radius: 7px; background: var(--paper); }
#note ul ul { margin: 3px 0 6px; padding-left: 9px; border-left: 2px solid var(--rule); font-size: 12px; }
#note ul ul li:not(:has(a, ul)) { margin: 1px 0; color: var(--faint); }
#note ul ul ul { padding-left: 8px; border: 0; }
.keys { display: flex; flex-wrap: wrap; gap: 2px 10px; padding: 8px 16px; border-top: 1px solid var(--rule); color: var(--faint); font-size: 11px; }
kbd { margin-right: 4px; color: var(--ink); font: inherit; font-weight: 650; }

footer { grid-area: footer; padding: 6px 16px; border-top: 1px solid var(--rule); color: var(--faint); font-size: 11px; }
footer ul { display: flex; flex-wrap: wrap; gap: 0 14px; }
footer li { display: flex; gap: 5px; align-items: center; height: 20px; }
footer .step, footer .mark { position: relative; inset: 0; width: 10px; height: 16px; margin: 0; }
`;
