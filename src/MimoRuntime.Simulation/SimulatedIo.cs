using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Hil;

namespace MimoRuntime.Simulation;

/// <summary>
/// The simulator wired straight to the scan, with no Modbus between them. Of the faults of a link, those that stop all answers lose the
/// device at once, and the others do nothing.
/// </summary>
internal sealed class SimulatedIo : IFieldIo
{
    private readonly Dictionary<string, int> deviceIndex;
    private readonly bool[] isInputLost;

    public SimulatedIo(RuntimeSettings settings, SimulatorOptions options)
    {
        Simulator = new Simulator(settings, options, settings.Scan);
        Simulator.Happened += (_, _) => FollowOutages();
        Image = new IoImage(settings);
        isInputLost = new bool[Image.Inputs.Length];
        deviceIndex = settings.Devices.Index().ToDictionary(device => device.Item.Name, device => device.Index);
    }

    public Simulator Simulator { get; }

    public IoImage Image { get; }

    public void Exchange(long tick, long deadlineNs, IPlantLogic logic)
    {
        Simulator.AdvanceTo(tick);
        Read();
        ReadBack();
        for (var group = 0; group < Image.Wiring.GroupCount; group++)
        {
            logic.Compute(group);
        }

        Write();
    }

    private static Quality QualityOutsideRange(double value, WiredTag tag)
    {
        var milliamps = 4 + 16 * (value - tag.Range.Low) / tag.Range.Span;
        if (!double.IsFinite(value) || (tag.Io is { Ne43: true } && milliamps is <= 3.6 or >= 21))
        {
            return Quality.Bad;
        }

        return tag.Role == TagRole.Interlock ? Quality.Good : Quality.Uncertain;
    }

    private void Read()
    {
        var now = Simulator.Now;
        var sensors = Simulator.Sensors;
        var inputs = Image.Inputs;
        for (var slot = 0; slot < sensors.Length; slot++)
        {
            var sensor = sensors[slot];
            var value = isInputLost[slot] ? double.NaN : sensor.Read(now);
            inputs[slot].Set(value, sensor.Tag.Range.Contains(value) ? Quality.Good : QualityOutsideRange(value, sensor.Tag));
        }
    }

    private void ReadBack()
    {
        var valves = Simulator.Valves;
        var outputs = Image.Outputs;
        for (var slot = 0; slot < outputs.Length; slot++)
        {
            ref var output = ref outputs[slot];
            if (!output.WasReadBack || !output.Enabled)
            {
                output.ReadBack = valves[slot].Demand;
            }

            output.WasReadBack = !output.Failed;
        }
    }

    private void Write()
    {
        var valves = Simulator.Valves;
        var outputs = Image.Outputs;
        for (var slot = 0; slot < outputs.Length; slot++)
        {
            ref var output = ref outputs[slot];
            output.Confirmed = output.Enabled && !output.Failed;
            if (output.Confirmed)
            {
                valves[slot].Demand = output.Value;
            }
        }
    }

    private bool IsLost(TagSettings? tag) => tag is not null && Image.Devices[deviceIndex[tag.Device]].Fault != DeviceFault.None;

    private void FollowOutages()
    {
        foreach (var (d, link) in Simulator.Devices.Index())
        {
            Image.Devices[d].Fault = link.IsOutage ? DeviceFault.NoReply : DeviceFault.None;
        }

        for (var slot = 0; slot < isInputLost.Length; slot++)
        {
            isInputLost[slot] = IsLost(Simulator.Sensors[slot].Tag.Io);
        }

        for (var slot = 0; slot < Image.Outputs.Length; slot++)
        {
            Image.Outputs[slot].Failed = IsLost(Simulator.Valves[slot].Tag.Io);
        }
    }
}
