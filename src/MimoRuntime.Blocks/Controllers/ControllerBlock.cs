using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// A controller stepped at a fixed scan, with anti-windup. It starts at rest with every signal zero and every loop running.
/// A step does not allocate. One thread at a time may use it.
/// </summary>
public abstract class ControllerBlock
{
    private readonly double[] saturatedSetpoints;
    private double responseTimesSaturated;

    private protected ControllerBlock(ControllerPlan plan)
    {
        Size = plan.Controller.Size;
        Sharing = new LoopSharing(plan);
        Running = AllLoops = LoopSubset.All(Size);
        (Demands, saturatedSetpoints) = (new double[Size], new double[Size]);
    }

    /// <summary>The number of loops.</summary>
    public int Size { get; }

    /// <summary>The mask of the loops that run.</summary>
    internal int Running { get; private set; }

    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    internal abstract int StateLength { get; }

    private protected int AllLoops { get; }

    private protected LoopSharing Sharing { get; }

    /// <summary>What each actuator was last asked for, before any limit.</summary>
    private protected double[] Demands { get; }

    /// <summary>Samples a controller for a scan period.</summary>
    public static ControllerBlock Build(Controller controller, TimeSpan scan) => Build(controller, controller.TimeUnit.Count(scan));

    /// <summary>Advances one scan.</summary>
    /// <param name="setpoints">One per loop.</param>
    /// <param name="measurements">One per loop.</param>
    /// <param name="actuators">
    /// In: the values really applied since the last step, after any limits. Out: the new demands. Passing them on unchanged gives the
    /// linear controller.
    /// </param>
    public abstract void Step(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, Span<double> actuators);

    /// <summary>The feedback controller as sampled, errors to actuators, at z = e^(s·scan); s is in the controller's time unit.</summary>
    public abstract Matrix<Complex> Response(Complex s);

    /// <summary>Samples a controller for a scan period given in its own time unit.</summary>
    internal static ControllerBlock Build(Controller controller, double scan) => Build(new ControllerPlan(controller), scan);

    internal static ControllerBlock Build(ControllerPlan plan, double scan) => plan.Controller switch
    {
        TwoDofController twoDof => new TwoDofBlock(plan, twoDof, scan),
        var diagonal => new DiagonalBlock(plan, (DiagonalController)diagonal, scan),
    };

    /// <summary>Whether these loops can run while the others are open.</summary>
    internal bool CanRun(int loops) => Sharing.CanRun(loops);

    /// <summary>
    /// From now on runs only these loops, without a bump. The others' measurements are not read and their actuators are left alone.
    /// </summary>
    internal void Run(int loops, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators)
    {
        var joining = loops & ~Running;
        Running = loops;
        Rebalance(joining, setpoints, measurements, actuators);
    }

    /// <summary>Opens every loop and forgets the past.</summary>
    internal void Stop()
    {
        Running = 0;
        Forget();
    }

    /// <summary>Writes what is still on its way through lags and dead times.</summary>
    internal abstract void Save(Span<double> state);

    /// <summary>Takes back a saved state in a stopped block; <see cref="Run"/> then carries on from it.</summary>
    internal abstract void Load(ReadOnlySpan<double> state);

    private protected abstract void Forget();

    private protected abstract void Rebalance(
        int joining, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators);

    /// <summary>
    /// Takes the plant to be at rest where it is. The loops in <paramref name="stepped"/> see their error as a fresh setpoint step.
    /// </summary>
    private protected abstract void Restart(
        int stepped, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> actuators);

    /// <summary>The scan over a loop's response time.</summary>
    private protected abstract double Pace(int loop);

    /// <summary>
    /// Returns the running loops whose actuators did not get what they were asked for. When a setpoint changes after a long saturation, the
    /// one that was never reached is forgotten, and the new one is an ordinary step from where the plant is.
    /// </summary>
    private protected int FindSaturated(ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var demands = Demands;
        var saturated = 0;
        for (var i = 0; i < demands.Length; i++)
        {
            if (applied[i] != demands[i])
            {
                saturated |= 1 << i;
            }
        }

        saturated &= Running;
        if (saturated == 0 || RestartedOnStep(saturated, setpoints, measurements, applied))
        {
            EndSaturation();
            return 0;
        }

        return saturated;
    }

    private protected void EndSaturation() => responseTimesSaturated = 0;

    private bool RestartedOnStep(
        int saturated, ReadOnlySpan<double> setpoints, ReadOnlySpan<double> measurements, ReadOnlySpan<double> applied)
    {
        var stepped = 0;
        for (var i = 0; i < Size; i++)
        {
            stepped |= responseTimesSaturated > 1 && setpoints[i] != saturatedSetpoints[i] ? 1 << i & Running : 0;
            saturatedSetpoints[i] = setpoints[i];
        }

        responseTimesSaturated += Pace(BitOperations.TrailingZeroCount(saturated));
        if (stepped != 0)
        {
            Restart(stepped, setpoints, measurements, applied);
        }

        return stepped != 0;
    }
}
