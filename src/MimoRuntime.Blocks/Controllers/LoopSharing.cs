using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// What a decoupling controller does when it does not have all its loops, or all its actuators. See <see cref="LoopSubset"/>.
/// </summary>
internal sealed class LoopSharing
{
    private readonly int size;
    private readonly double[]?[] gains;
    private readonly double[]? plantGain;

    public LoopSharing(ControllerPlan plan)
    {
        size = plan.Controller.Size;
        var mixing = plan.Controller.StaticMixing();
        gains = new double[]?[1 << size];
        for (var mask = 1; mask < gains.Length; mask++)
        {
            var detuning = mask == LoopSubset.All(size) ? 1 : plan.Detuning?[mask] ?? 1;
            gains[mask] = detuning > 0 ? LoopSubset.Gain(mixing, mask)?.Multiply(detuning).ToRowMajorArray() : null;
        }

        var inverse = mixing.Inverse().ToRowMajorArray();
        var couples = mixing.EnumerateIndexed().Any(element => element.Item1 != element.Item2 && element.Item3 != 0);
        plantGain = couples && inverse.All(double.IsFinite) ? inverse : null;
    }

    public bool CanRun(int loops) => loops == 0 || gains[loops] is not null;

    /// <summary>
    /// Applies, in place, the static gain that the running loops need before the decoupler. The other loops' signals become zero.
    /// </summary>
    public void Scale(int running, Span<double> signals)
    {
        Span<double> own = stackalloc double[Limits.PlantSize];
        var count = 0;
        for (var i = 0; i < size; i++)
        {
            if (Has(running, i))
            {
                own[count++] = signals[i];
            }
        }

        var gain = gains[running];
        for (int i = 0, at = 0; i < size; i++)
        {
            signals[i] = 0;
            for (var j = 0; j < count && Has(running, i); j++)
            {
                signals[i] += gain![at++] * own[j];
            }
        }
    }

    /// <summary>
    /// Given corrections to the saturated actuators, fills in those that keep the free loops' measurements where they are:
    /// −G_FF(0)⁻¹·G_FS(0) times the former. So a loop whose actuator is at a limit gives up its own setpoint, and no other loop's.
    /// </summary>
    public void Compensate(int running, int saturated, Span<double> corrections)
    {
        var free = running & ~saturated;
        if (plantGain is null || free == 0 || !CanRun(free))
        {
            return;
        }

        Span<int> members = stackalloc int[Limits.PlantSize];
        var count = 0;
        for (var i = 0; i < size; i++)
        {
            if (Has(free, i))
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
                var gain = plantGain[members[i] * size + j];
                if (Has(free, j))
                {
                    row[column++] = gain;
                }
                else if (Has(saturated, j))
                {
                    row[count] -= gain * corrections[j];
                }
            }
        }

        Eliminate(system, count);
        for (var i = 0; i < count; i++)
        {
            corrections[members[i]] = system[i * (count + 1) + count];
        }
    }

    internal static bool Has(int mask, int loop) => (mask >> loop & 1) != 0;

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
}
