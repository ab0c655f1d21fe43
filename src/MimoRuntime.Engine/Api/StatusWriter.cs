using System.Buffers;
using System.Text.Json;

namespace MimoRuntime.Engine;

/// <summary>
/// Writes the JSON that reads back as a <see cref="RuntimeStatus"/>. It is written by hand because it must not allocate: a station that
/// asks several times a second would otherwise make the engine collect garbage. One thread at a time.
/// </summary>
internal sealed class StatusWriter : IDisposable
{
    private readonly RuntimeCore core;
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Utf8JsonWriter json;
    private readonly double[] report = new double[256];

    public StatusWriter(RuntimeCore core) => (this.core, json) = (core, new Utf8JsonWriter(buffer));

    public static RuntimeStatus Read(ReadOnlySpan<byte> written) => AnswerReader.Status(written);

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<byte> Write()
    {
        var cycle = core.Cycle;
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteString("run", core.Run);
        json.WriteString("time", DateTimeOffset.FromUnixTimeMilliseconds(cycle.Notices.NowUnixMs));
        json.WriteNumber("plantSeconds", cycle.PlantSeconds);
        json.WriteNumber("speed", core.Speed);
        json.WriteString("start", core.Start);
        WriteScan(cycle.Statistics);
        json.WriteStartObject("plants");
        for (var plant = 0; plant < cycle.Plants.Length; plant++)
        {
            WritePlant(plant);
        }

        json.WriteEndObject();
        WriteSignals();
        json.WriteNumber("nextSignalSample", cycle.SignalSamples.Next);
        WriteDevices();
        WriteAlarms();
        WriteShelvedAlarms();
        core.Events.CollectNotices();
        json.WriteNumber("nextEvent", core.Events.Next);
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan;
    }

    public void Dispose() => json.Dispose();

    private void WriteScan(ScanStatistics scan)
    {
        json.WriteStartObject("scan");
        json.WriteNumber("count", scan.Count);
        json.WriteNumber("overruns", scan.Overruns);
        json.WriteNumber("allocatedBytes", scan.AllocatedBytes);
        json.WriteNumber("compiledMethods", scan.CompiledMethods);
        json.WriteBoolean("realTime", scan.RealTime);
        json.WriteNumber("collections", GC.CollectionCount(0) - scan.EarlierCollections);
        WritePercentiles("latenessUs", scan.Lateness.PercentilesUs);
        WritePercentiles("durationUs", scan.Duration.PercentilesUs);
        json.WriteStartArray("latenessHistogram");
        for (var band = 0; band < TimeHistogram.BandEdgesUs.Length; band++)
        {
            if (scan.Lateness.BandCounts[band] > 0)
            {
                json.WriteStartObject();
                json.WriteNumber("upToUs", TimeHistogram.BandEdgesUs[band]);
                json.WriteNumber("count", scan.Lateness.BandCounts[band]);
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WritePercentiles(string name, Percentiles percentiles)
    {
        json.WriteStartObject(name);
        json.WriteNumber("p50", percentiles.P50);
        json.WriteNumber("p99", percentiles.P99);
        json.WriteNumber("p999", percentiles.P999);
        json.WriteNumber("max", percentiles.Max);
        json.WriteEndObject();
    }

    private void WritePlant(int index)
    {
        var plant = core.Cycle.Plants[index];
        Span<LoopReading> loops = stackalloc LoopReading[plant.Loops.Length];
        json.WriteStartObject(plant.Settings.Name);
        json.WriteStartObject("measurements");
        for (var i = 0; i < loops.Length; i++)
        {
            var loop = loops[i] = core.Loop(index, i);
            json.WriteStartObject(plant.Settings.Measurements[i].Name);
            json.WriteNumberOrNull("value", loop.Value);
            json.WriteNumber("quality", (int)loop.Quality);
            json.WriteNumber("ageSeconds", loop.AgeSeconds);
            json.WriteNumber("setpoint", loop.Setpoint);
            json.WriteNumber("workingSetpoint", loop.WorkingSetpoint);
            json.WriteNumber("mode", (int)loop.Mode);
            json.WriteNumber("targetMode", (int)loop.TargetMode);
            json.WriteNumber("reason", (int)loop.Reason);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStartObject("actuators");
        for (var i = 0; i < loops.Length; i++)
        {
            json.WriteStartObject(plant.Settings.Actuators[i].Name);
            json.WriteNumberOrNull("value", loops[i].Actuator);
            json.WriteBoolean("saturated", loops[i].Saturated);
            json.WriteBoolean("failed", loops[i].Failed);
            json.WriteNumberOrNull("onWire", plant.Loops[i].Actuator.Destination.OnTheWire);
            json.WriteString("overriddenBy", plant.Loops[i].Actuator.OverriddenBy);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteBoolean("hasController", plant.Controller is not null);
        json.WriteBoolean("onProbation", plant.Probation.IsOn);
        WriteLoads(plant);
        if (plant.Profile is { } profile)
        {
            WriteProfile(profile);
        }

        if (plant.Test is { } test)
        {
            WriteTest(test, plant.Changes);
        }

        json.WriteNumber("nextSample", plant.Samples.Next);
        json.WriteEndObject();
    }

    private void WriteSignals()
    {
        json.WriteStartObject("signals");
        for (var i = 0; i < core.Cycle.Signals.Length; i++)
        {
            WriteSignal(core.Cycle.Signals[i].Settings.Name, core.Signal(i));
        }

        json.WriteEndObject();
    }

    private void WriteLoads(PlantScan plant)
    {
        json.WriteStartObject("loads");
        for (var i = 0; i < plant.Loads.Length; i++)
        {
            var load = plant.Loads[i];
            WriteSignal(plant.Settings.Loads[i].Name, new SignalReading(load.Value, load.Quality, load.Age, double.NaN, false, default));
        }

        json.WriteEndObject();
    }

    private void WriteSignal(string name, in SignalReading signal)
    {
        json.WriteStartObject(name);
        json.WriteNumberOrNull("value", signal.Value);
        json.WriteNumber("quality", (int)signal.Quality);
        json.WriteNumber("ageSeconds", signal.AgeSeconds);
        json.WriteNumberOrNull("written", signal.Written);
        json.WriteEndObject();
    }

    private void WriteProfile(ProfileRun profile)
    {
        json.WriteStartObject("profile");
        json.WriteString("name", profile.Settings.Name);
        json.WriteNumber("state", (int)profile.State);
        json.WriteNumber("step", profile.StepNumber + 1);
        json.WriteNumber("steps", profile.Settings.Steps.Count);
        json.WriteNumber("secondsInStep", profile.SecondsInStep);
        json.WriteEndObject();
    }

    private void WriteTest(TestRun test, ChangeCounter changes)
    {
        (bool Running, string? Failure, long FirstSample, bool Done, int Length) seen;
        int mark, tries = 0;
        do
        {
            mark = changes.Mark();
            var experiment = test.Experiment;
            var numbers = experiment is null ? [] : experiment.Report;
            numbers.CopyTo(report);
            seen = (test.Running, test.Failure, test.FirstSample, experiment?.Done ?? false, numbers.Length);
        }
        while (!changes.UnchangedSince(mark) && ++tries < ChangeCounter.Tries);

        json.WriteStartObject("test");
        json.WriteBoolean("running", seen.Running);
        json.WriteString("failure", seen.Failure);
        json.WriteNumber("firstSample", seen.FirstSample);
        json.WriteBoolean("done", seen.Done);
        json.WriteStartArray("report");
        foreach (var number in report.AsSpan(0, seen.Length))
        {
            json.WriteExactValue(number);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WriteDevices()
    {
        json.WriteStartObject("devices");
        for (var i = 0; i < core.Cycle.Devices.Length; i++)
        {
            var device = core.Cycle.Devices[i];
            json.WriteStartObject(core.Cycle.Settings.Devices[i].Name);
            json.WriteNumber("fault", (int)device.Fault);
            json.WriteNumber("lastException", device.LastException);
            json.WriteNumber("requests", device.Requests);
            json.WriteNumber("errors", device.Errors);
            json.WriteNumber("reconnects", device.Reconnects);
            json.WriteNumber("roundTripUs", device.RoundTripNs / 1000.0);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private void WriteShelvedAlarms()
    {
        json.WriteStartArray("shelvedAlarms");
        foreach (var alarm in core.Cycle.Alarms)
        {
            if (alarm.ShelvedUntilUnixMs is not 0 and var until)
            {
                json.WriteStartObject();
                json.WriteString("id", alarm.Id);
                json.WriteNumber("kind", (int)alarm.Kind);
                json.WriteString("message", alarm.Active ? alarm.Message : null);
                json.WriteString("until", DateTimeOffset.FromUnixTimeMilliseconds(until));
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
    }

    private void WriteAlarms()
    {
        json.WriteStartArray("alarms");
        foreach (var alarm in core.Cycle.Alarms)
        {
            if (alarm.Listed)
            {
                json.WriteStartObject();
                json.WriteString("id", alarm.Id);
                json.WriteNumber("kind", (int)alarm.Kind);
                json.WriteString("plant", alarm.Plant);
                json.WriteString("message", alarm.Message);
                json.WriteNumber("priority", alarm.Priority);
                json.WriteBoolean("active", alarm.Active);
                json.WriteBoolean("acknowledged", alarm.Acknowledged);
                json.WriteString("since", DateTimeOffset.FromUnixTimeMilliseconds(alarm.SinceUnixMs));
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
    }
}
