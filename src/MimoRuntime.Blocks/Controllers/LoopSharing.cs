using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// What a decoupling controller does when it does not have all its loops, or all its actuators. See <see cref="LoopSubset"/>.
/// </summary>
internal sealed class LoopSharing
{
    private readonly int size;
    private readonly int allLoops;

    // For each set of running loops, the static gain that they need before the decoupler, row by row; null if they cannot run alone.
    private readonly double[]?[] gains;
    private readonly double[]? plantGain;

    // The gain in force. It moves to the running loops' own over some scans, so that a change leaves nothing behind in an integral.
    private readonly double[] gain;
    private int target;
    private int scansLeft;

    public LoopSharing(ControllerPlan plan)
    {
        size = plan.Controller.Size;
        target = allLoops = LoopSubset.All(size);
        var mixing = plan.Controller.StaticMixing();
        gains = new double[]?[allLoops + 1];
        for (var mask = 1; mask < gains.Length; mask++)
        {
            var detuning = mask == allLoops ? 1 : plan.Detuning?[mask] ?? 1;
            gains[mask] = detuning > 0 && LoopSubset.Gain(mixing, mask) is { } own ? AmongAllLoops(detuning * own, mask) : null;
        }

        gain = [.. gains[allLoops]!];
        var inverse = mixing.Inverse().ToRowMajorArray();
        var couples = mixing.EnumerateIndexed().Any(element => element.Item1 != element.Item2 && element.Item3 != 0);
        plantGain = couples && inverse.All(double.IsFinite) ? inverse : null;
    }

    /// <summary>False while all loops run at their own gain. <see cref="Scale"/> then changes nothing.</summary>
    public bool IsInUse { get; private set; }

    public bool CanRun(LoopSet loops) => loops.IsEmpty || gains[loops.Mask] is not null;

    public double Gain(int row, int column) => gain[row * size + column];

    /// <summary>Begins to move to the gain of these loops. Loops that cannot run alone are only ever held, and keep the gain.</summary>
    public void ChangeOver(LoopSet running, int scans)
    {
        if (gains[running.Mask] is not { } wanted || (running.Mask == target && scans > 0))
        {
            return;
        }

        target = running.Mask;
        scansLeft = scans;
        if (scans == 0)
        {
            wanted.CopyTo(gain, 0);
        }

        NoteUse();
    }

    /// <summary>Advances one scan.</summary>
    public void Step()
    {
        if (scansLeft == 0)
        {
            return;
        }

        var wanted = gains[target]!;
        for (var k = 0; k < gain.Length; k++)
        {
            gain[k] = wanted[k] + (gain[k] - wanted[k]) * (scansLeft - 1) / scansLeft;
        }

        scansLeft--;
        NoteUse();
    }

    /// <summary>Applies the gain in force, in place.</summary>
    public void Scale(Span<double> signals)
    {
        if (!IsInUse)
        {
            return;
        }

        Span<double> inputs = stackalloc double[Limits.PlantSize];
        signals.CopyTo(inputs);
        for (var i = 0; i < size; i++)
        {
            signals[i] = 0;
            for (var j = 0; j < size; j++)
            {
                signals[i] += gain[i * size + j] * inputs[j];
            }
        }
    }

    public void Transfer(ref StateCursor state)
    {
        state.Keep(gain);
        state.Keep(ref target);
        state.Keep(ref scansLeft);
        if (!state.IsLoading)
        {
            return;
        }

        // The saved loops may have been allowed to run under another model.
        target &= allLoops;
        if (gains[target] is null)
        {
            ChangeOver(LoopSet.All(size), 0);
        }

        NoteUse();
    }

    /// <summary>
    /// Given corrections to the saturated actuators, fills in those that keep the free loops' measurements where they are:
    /// −G_FF(0)⁻¹·G_FS(0) times the former. So a loop whose actuator is at a limit gives up its own setpoint, and no other loop's.
    /// </summary>
    public void Compensate(LoopSet running, LoopSet saturated, Span<double> corrections)
    {
        var free = running - saturated;
        if (plantGain is null || saturated.IsEmpty || free.IsEmpty || !CanRun(free))
        {
            return;
        }

        Span<int> members = stackalloc int[Limits.PlantSize];
        var count = 0;
        for (var i = 0; i < size; i++)
        {
            if (free.Has(i))
            {
                members[count++] = i;
            }
        }

        Span<double> system = stackalloc double[Limits.PlantSize * (Limits.PlantSize + 1)];
        for (var i = 0; i < count; i++)
        {
            var row = system.Slice(i * (count + 1), count + 1);
            for (int j = 0, column = 0; j < size; j++)
            {
                var effect = plantGain[members[i] * size + j];
                if (free.Has(j))
                {
                    row[column++] = effect;
                }
                else if (saturated.Has(j))
                {
                    row[count] -= effect * corrections[j];
                }
            }
        }

        Eliminate(system, count);
        for (var i = 0; i < count; i++)
        {
            corrections[members[i]] = system[i * (count + 1) + count];
        }
    }

    /// <summary>Gauss-Jordan with partial pivoting; the last column becomes the solution. The library's solver would allocate.</summary>
    private static void Eliminate(Span<double> system, int count)
    {
        var width = count + 1;
        for (var k = 0; k < count; k++)
        {
            var best = k;
            for (var i = k + 1; i < count; i++)
            {
                best = Math.Abs(system[i * width + k]) > Math.Abs(system[best * width + k]) ? i : best;
            }

            var pivot = system[best * width + k];
            for (var j = k; j < width; j++)
            {
                var scaled = system[best * width + j] / pivot;
                system[best * width + j] = system[k * width + j];
                system[k * width + j] = scaled;
            }

            for (var i = 0; i < count; i++)
            {
                var factor = system[i * width + k];
                for (var j = k; j < width && i != k; j++)
                {
                    system[i * width + j] -= factor * system[k * width + j];
                }
            }
        }
    }

    private void NoteUse() => IsInUse = target != allLoops || scansLeft > 0;

    /// <summary>A subset's gain in the rows and columns of its loops, and the identity elsewhere.</summary>
    private double[] AmongAllLoops(Matrix<double> own, int mask)
    {
        var whole = Matrix<double>.Build.DenseIdentity(size);
        var members = LoopSubset.Members(mask, size);
        for (var i = 0; i < members.Length; i++)
        {
            for (var j = 0; j < members.Length; j++)
            {
                whole[members[i], members[j]] = own[i, j];
            }
        }

        return whole.ToRowMajorArray();
    }
}
