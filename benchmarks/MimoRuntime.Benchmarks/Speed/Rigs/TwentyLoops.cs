using System.Text;
using MimoRuntime.Configuration;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>
/// A strategy of four units with five loops each: a decoupled Wood-Berry column, a flow loop under it in cascade, a pressure override on
/// its steam, and a level with feedforward from a computed signal. All run in auto on the values of the libmodbus device.
/// </summary>
internal static class TwentyLoops
{
    /// <summary>A line of the file that <see cref="ReloadLoad"/> edits.</summary>
    public const string EditedKey = "alarm-high: 99";

    private const int Units = 4, InputsOfAUnit = 6, OutputsOfAUnit = 3;

    public static RuntimeSettings Configure(Workshop workshop, string scan)
    {
        const string Loop = "format: 1\ntime-unit: s\nloops: [{ kp: 0.01, ki: 0.001 }]\n";
        workshop.Write("pi.yaml", Loop);
        workshop.Write("pi-feedforward.yaml", Loop + "feedforward: [[\"0.5 exp(-2s) / (5s + 1)\"]]\n");
        var signals = new StringBuilder("signals:\n");
        var plants = new StringBuilder("plants:\n");
        for (var unit = 0; unit < Units; unit++)
        {
            // The device's inputs are 96 and 3 in turns.
            string Read(int tag) => $"io: {{ device: d0, table: input, address: {2 * (InputsOfAUnit * unit + tag)}, type: float32 }}";
            string Written(int tag) => $"io: {{ device: d0, table: holding, address: {2 * (OutputsOfAUnit * unit + tag)}, type: float32 }}";
            signals.AppendLine($$"""
                  feed{{unit}}: { range: [0, 200], {{Read(4)}} }
                  duty{{unit}}: { range: [0, 2000], value: "lag(4.18 * feed{{unit}} * c{{unit}}.xB, 1 s)" }
                """);
            plants.AppendLine($$"""
                  c{{unit}}:
                    model: {{Repository.PathOf("config/models/wood-berry.yaml")}}
                    controller: {{Repository.PathOf("config/controllers/wood-berry.yaml")}}
                    start: auto
                    measurements:
                      xD: { range: [90, 100], setpoint: 96, limits: [94.5, 97.5], {{EditedKey}}, {{Read(0)}} }
                      xB: { range: [0, 10], setpoint: 3, limits: [1.5, 4.5], {{Read(1)}} }
                    actuators:
                      reflux: { range: [2, 4], nominal: 3, test-step: 0.2, drives: reflux{{unit}}.flow }
                      steam: { range: [1, 3], nominal: 1.71, test-step: 0.1, {{Written(0)}} }
                  reflux{{unit}}:
                    controller: pi.yaml
                    start: auto
                    measurements:
                      flow: { range: [0, 10], setpoint: 3, {{Read(3)}} }
                    actuators:
                      valve: { range: [1, 3], nominal: 1.95, rate: 1/s, {{Written(1)}} }
                  pressure{{unit}}:
                    controller: pi.yaml
                    start: auto
                    measurements:
                      P: { range: [0, 200], setpoint: 120, {{Read(2)}} }
                    actuators:
                      limit: { range: [1, 3], nominal: 2.5, override: { actuator: c{{unit}}.steam, select: low } }
                  drum{{unit}}:
                    controller: pi-feedforward.yaml
                    start: auto
                    loads: { heat: { value: duty{{unit}}, nominal: 1204 } }
                    measurements:
                      level: { range: [0, 10], setpoint: 3, filter: 1 s, {{Read(5)}} }
                    actuators:
                      draw: { range: [1, 3], nominal: 1.95, {{Written(2)}} }
                """);
        }

        return workshop.Configure(scan, $"{signals}{plants}", devices: 1, served: true);
    }
}
