// passgraph/testing: random graphs and broken plans, for testing a back end of your own.
export { arbitraryGraph, type GraphOptions } from "./arbitrary-graph.ts";
export { GRAPH_FEATURES, type GraphFeature } from "./features.ts";
export { type Mutant, planMutants } from "./plan-mutants.ts";
