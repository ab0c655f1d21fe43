// The JSON of the HTTP API, as far as the page reads it.

type Role = "viewer" | "operator" | "engineer";
type Curve = (number | null)[];

interface Session {
  name: string | null;
  role: Role | null;
  hasPassword: boolean;
  mayRead: boolean;
}
interface Interval {
  low: number;
  high: number;
}
interface Tag {
  name: string;
  description: string;
  unit: string;
  range: Interval;
}
interface AlarmLimits {
  alarmLowLow: number | null;
  alarmLow: number | null;
  alarmHigh: number | null;
  alarmHighHigh: number | null;
}
/** Anything with a number to show. A signal or a load may have no range. */
interface Shown extends Omit<Tag, "range">, Partial<AlarmLimits> {
  range: Interval | null;
}
interface MeasurementTag extends Tag, AlarmLimits {
  limits: Interval;
  expression: string | null;
  setpointFrom: string | null;
}
interface SignalTag extends Shown {
  expression: string | null;
  isSetByOperator: boolean;
  isWritten: boolean;
}
interface ProfileStep {
  to: Record<string, number> | null;
  ratePerSecond: number | null;
  overSeconds: number | null;
  soakSeconds: number | null;
  within: number | null;
}
interface Link {
  kind: "drives" | "times" | "setpoint-from" | "override-low" | "override-high" | "value" | "load" | "interlock";
  from: string;
  to: string;
}
interface ActuatorTag extends Tag {
  testStep: number;
  times: string | null;
}
interface Plant {
  name: string;
  measurements: MeasurementTag[];
  actuators: ActuatorTag[];
  loads: { name: string; expression: string; nominal: number }[];
  profiles: { name: string; steps: ProfileStep[] }[];
}
interface Site {
  name: string;
  scanSeconds: number;
  demo: boolean;
  designMethods: string[];
  plants: Plant[];
  signals: SignalTag[];
  links: Link[];
}

interface MeasurementStatus {
  value: number | null;
  quality: "good" | "uncertain" | "bad";
  setpoint: number;
  workingSetpoint: number;
  mode: "manual" | "auto" | "hold" | "tuning" | "cascade";
  targetMode: "manual" | "auto" | "cascade";
  reason: string;
}
interface ActuatorStatus {
  value: number | null;
  saturated: boolean;
  failed: boolean;
  overriddenBy: string | null;
  onWire: number | null;
}
interface SignalStatus {
  value: number | null;
  quality: "good" | "uncertain" | "bad";
  written: number | null;
}
interface ProfileStatus {
  name: string;
  state: "stopped" | "running" | "waiting" | "paused" | "finished";
  step: number;
  steps: number;
  secondsInStep: number;
}
interface PlantStatus {
  loads: Record<string, SignalStatus>;
  profile: ProfileStatus | null;
  measurements: Record<string, MeasurementStatus>;
  actuators: Record<string, ActuatorStatus>;
  hasController: boolean;
  onProbation: boolean;
  test: { running: boolean } | null;
}
interface Alarm {
  id: string;
  kind: string;
  plant: string | null;
  message: string;
  active: boolean;
  acknowledged: boolean;
  since: string;
  priority: 1 | 2 | 3;
}
interface ShelvedAlarm {
  id: string;
  kind: string;
  message: string | null;
  until: string;
}
interface Percentiles {
  p50: number;
  p99: number;
  p999: number;
  max: number;
}
interface ScanStatus {
  count: number;
  overruns: number;
  allocatedBytes: number;
  compiledMethods: number;
  latenessUs: Percentiles;
  durationUs: Percentiles;
  latenessHistogram: { upToUs: number; count: number }[];
  realTime: boolean;
  collections: number;
}
interface DeviceStatus {
  fault: string;
  lastException: number;
  requests: number;
  errors: number;
  reconnects: number;
  roundTripUs: number;
}
interface Status {
  run: string;
  time: string;
  plantSeconds: number;
  speed: number;
  start: string;
  scan: ScanStatus;
  plants: Record<string, PlantStatus>;
  devices: Record<string, DeviceStatus>;
  signals: Record<string, SignalStatus>;
  alarms: Alarm[];
  shelvedAlarms: ShelvedAlarm[];
  nextEvent: number;
}

interface StoredEvent {
  id: number;
  time: string;
  clockMs: number | null;
  kind: string;
  subject: string | null;
  text: string;
  actor: string | null;
}
interface TrendLine {
  low: Curve;
  high: Curve;
}
interface Trend {
  startMs: number;
  endMs: number;
  newestMs: number;
  stepMs: number;
  speed: number;
  originMs: number;
  clockMs: number[];
  wallMs: number[];
  loops: { measurement: TrendLine; setpoint: TrendLine; actuator: TrendLine }[];
  signals: Record<string, TrendLine>;
  marks: StoredEvent[];
}
/** Something that a trend can draw. */
interface Pen {
  /** Its full name. */
  id: string;
  tag: Shown;
  kind: "measurement" | "actuator" | "signal";
  /** Null for a signal. */
  plant: Plant | null;
  /** Its own curve, and a measurement's setpoint. */
  curves(trend: Trend): TrendLine[];
}

interface Figures {
  stable: boolean;
  gamma: number | null;
  iae: number | null;
  margins: { gain: number | null; phase: number | null }[];
}
interface Summary extends Figures {
  timeUnit: string;
  model: string[][];
  loops: Record<string, number>[] | null;
}
interface TuningResult extends Summary {
  duration: number;
  rms: number[];
  parameters: { output: string; input: string; name: string; value: number; deviation: number | null }[];
  notes: string[];
  new: Figures | null;
  old: Figures | null;
}
interface TuningState {
  id: string;
  method: string;
  actor: string;
  started: string;
  state: "running" | "done" | "failed" | "aborted";
  stage: string;
  progress: number;
  elapsedSeconds: number;
  remainingSeconds: number | null;
  failure: string | null;
  applied: boolean;
  result: TuningResult | null;
}
interface TuningCurves {
  timeUnit: string;
  test: { time: number[]; measurements: Curve[]; fitted: Curve[] | null; actuators: Curve[] };
  step: { time: number[]; setpoints: Curve[]; new: Curve[]; old: Curve[] | null } | null;
}
interface StepResponse {
  time: number[];
  setpoints: Curve[];
  measurements: Curve[];
  actuators: Curve[];
  iae: number | null;
  travel: number | null;
}
interface GainSheet {
  timeUnit: string;
  loops: { name: string; kc: number; kcUnit: string; kcOfRanges: number | null; ti: number | null; td: number }[];
  notes: string[];
}
interface Candidate {
  id: string | null;
  name: string;
  notes: string[];
  summary?: Summary | null;
  lambda?: number[] | null;
  gains?: GainSheet | null;
  response?: StepResponse | null;
  loadResponse?: StepResponse | null;
  noise?: number[] | null;
  running?: Candidate | null;
  verdict?: string | null;
}
interface Designs {
  running: Candidate | null;
  candidates: Candidate[];
  recommendation: { name: string | null; reason: string } | null;
  notes: string[];
}
interface ActiveController {
  present: boolean;
  method: string | null;
  earlier: number;
  candidate: Candidate | null;
  gains: GainSheet | null;
}

/** A part of the page. Its `update` gets each live status, or null while there is none. */
interface Part {
  element: HTMLElement;
  update(status: Status | null): void;
}

/** What a view is made from. `signal` aborts when the user leaves it. A site may have no plant. */
interface SiteContext {
  site: Site;
  plant?: Plant;
  signal: AbortSignal;
  may(role: Role): boolean;
}
interface Context extends SiteContext {
  plant: Plant;
}
