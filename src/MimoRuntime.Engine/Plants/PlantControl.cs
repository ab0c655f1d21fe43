using System.Runtime.CompilerServices;
using MimoRuntime.Blocks;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>Runs a plant's controller on the loops that the modes give it. Scan thread only.</summary>
internal sealed class PlantControl
{
    private readonly Loop[] loops;
    private readonly LoadChannel[] loads;
    private readonly double[] loadDeviations;
    private readonly double periodSeconds;
    private readonly OperatingPoint now;

    // That of the controller, kept here since every scan needs it.
    private ControllerBlock? activeBlock;

    public PlantControl(Loop[] loops, LoadChannel[] loads, double periodSeconds)
    {
        this.loops = loops;
        this.loads = loads;
        this.periodSeconds = periodSeconds;
        loadDeviations = new double[loads.Length];
        now = new OperatingPoint(new double[loops.Length], new double[loops.Length], new double[loops.Length], new double[loops.Length]);
    }

    public InstalledController? Controller { get; private set; }

    /// <summary>After <see cref="Step"/>, what the controller asks of each closed loop's actuator.</summary>
    public double[] Demands => now.Actuators;

    public double[] Measurements => now.Measurements;

    /// <summary>Swaps the controller, whose block must have been built. Its loops close from where the actuators are.</summary>
    public void Install(InstalledController? controller)
    {
        Open();
        controller?.Block.Stop();
        CarryOnWith(controller);
    }

    /// <summary>Takes a controller as it is, even one that another scan is still running.</summary>
    public void CarryOnWith(InstalledController? controller)
    {
        Controller = controller;
        activeBlock = controller?.Block;
    }

    /// <summary>Whether the controller can run these loops without the others.</summary>
    public bool CanRun(LoopSet wanted) => wanted == LoopSet.All(loops.Length) || activeBlock!.CanRun(wanted);

    /// <summary>Makes each loop meet its error as an ordinary setpoint step when it next closes, under whichever controller.</summary>
    public void PrepareHandover()
    {
        for (var i = 0; i < loops.Length; i++)
        {
            var loop = loops[i];
            if (loop.IsEngaged)
            {
                loop.StartFrom = loop.Actuator.Settings.Range.Clamp(Controller!.Block.RestingValue(i));
            }
            else if (double.IsNaN(loop.StartFrom))
            {
                loop.StartFrom = loop.Actuator.Resting;
            }
        }
    }

    /// <summary>Opens every loop, so that those in auto close afresh.</summary>
    public void Open()
    {
        if (Controller is not null)
        {
            Arrange(Controller.Block, LoopSet.None, LoopSet.None);
        }
    }

    /// <summary>Forgets a state that has overflowed.</summary>
    public void Reset()
    {
        Controller?.Block.Stop();
        foreach (var loop in loops)
        {
            loop.IsEngaged = false;
            loop.Bias = double.NaN;
        }
    }

    /// <summary>Takes this scan's values, and steps the controller if it is due. Returns whether its demands are numbers.</summary>
    /// <param name="closed">The loops that it runs.</param>
    /// <param name="held">The loops that expect to carry on.</param>
    /// <param name="isDue">Whether the plant's period has come round.</param>
    /// <param name="test">A closed-loop test, whose own moves the controller must not take for a limit.</param>
    public bool Step(LoopSet closed, LoopSet held, bool isDue, TestRun? test)
    {
        var all = loops;
        var (setpoints, measurements, actuators, _) = now;
        for (var i = 0; i < all.Length; i++)
        {
            var loop = all[i];
            setpoints[i] = loop.WorkingSetpoint;
            measurements[i] = loop.Measurement.Value;
            actuators[i] = loop.Actuator.Achieved;
        }

        for (var i = 0; test is not null && i < all.Length; i++)
        {
            actuators[i] = test.Basis(i);
        }

        if (activeBlock is not { } block)
        {
            return true;
        }

        if (isDue && loads.Length > 0)
        {
            StepLoads(block);
        }

        if (closed != block.Closed || (held & (block.Closed | block.Held)) != block.Held)
        {
            Arrange(block, closed, held);
        }

        if (!isDue || (block.Closed | block.Held).IsEmpty)
        {
            return true;
        }

        block.Step(setpoints, measurements, actuators);
        var sum = 0.0;
        foreach (var demand in actuators)
        {
            sum += demand;
        }

        return double.IsFinite(sum);
    }

    /// <summary>After <see cref="Step"/>: gives these loops' actuators what the controller asks of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SendDemands(LoopSet closed)
    {
        var all = loops;
        var demands = Demands;
        for (var i = 0; i < all.Length; i++)
        {
            if (closed.Has(i))
            {
                all[i].Actuator.Demand = demands[i];
            }
        }
    }

    public void Transfer(StateVisitor state)
    {
        if (!state.Takes(Freshness.Recent) || Controller is not { } controller)
        {
            return;
        }

        controller.Transfer(state);
        if (state.IsLoading)
        {
            var block = controller.Block;
            if (state.AgeSeconds > periodSeconds)
            {
                block.Interrupt((int)(state.AgeSeconds / periodSeconds));
            }

            NoteEngaged(block);
        }
    }

    private void StepLoads(ControllerBlock block)
    {
        for (var k = 0; k < loads.Length; k++)
        {
            loadDeviations[k] = loads[k].Deviation;
        }

        block.StepLoads(loadDeviations);
    }

    private void Arrange(ControllerBlock block, LoopSet closed, LoopSet held)
    {
        RememberBiases(block);
        for (var i = 0; i < loops.Length; i++)
        {
            now.RestingValues[i] = RestingValue(block, i);
            loops[i].StartFrom = closed.Has(i) ? double.NaN : loops[i].StartFrom;
        }

        block.Arrange(closed, held, now);
        NoteEngaged(block);
        RememberBiases(block);
    }

    private double RestingValue(ControllerBlock block, int index)
    {
        var loop = loops[index];
        if (!double.IsNaN(loop.StartFrom))
        {
            return loop.StartFrom;
        }

        // An override must stand back by its proportional part, or it would hold the actuator where it found it.
        if (loop.Actuator.Settings.Kind == ActuatorKind.Override)
        {
            return now.Actuators[index];
        }

        return block.HasIntegral(index) ? double.NaN : loop.Bias + block.FeedforwardMove(index);
    }

    private void RememberBiases(ControllerBlock block)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            if (loops[i].IsEngaged && ModeTable.WantsAuto(loops[i].State))
            {
                loops[i].Bias = block.HasIntegral(i) ? double.NaN : block.RestingValue(i) - block.FeedforwardMove(i);
            }
        }
    }

    private void NoteEngaged(ControllerBlock block)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            loops[i].IsEngaged = (block.Closed | block.Held).Has(i);
        }
    }
}
