import type { Dashboard, GraphFieldConfig, Panel } from "@grafana/schema";
import type { Options } from "@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen.d.ts";

// The schema's enums become the plain strings and numbers that stand for them in JSON.
type Json<T> = T extends string
  ? `${T}`
  : T extends readonly (infer Item)[]
    ? Json<Item>[]
    : T extends object
      ? { [Key in keyof T]: Json<T[Key]> }
      : T;

type TimeSeries = Omit<Panel<Options, GraphFieldConfig>, "type" | "options"> & {
  type: "timeseries";
  options?: Partial<Options>;
};

export type DashboardJson = Json<Omit<Dashboard, "panels"> & { panels: TimeSeries[] }>;
