using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>
/// Finds where equations rest, by Newton's method from their initial values. It finds an unstable rest too, and leaves a level that
/// nothing depends on where it starts.
/// </summary>
internal sealed class OperatingPoint
{
    private const int MostIterations = 200;
    private const int MostHalvings = 30;

    // Relative to the sizes of the values: the step at which the search ends, and what may then be left of an equation.
    private const double Converged = 1e-11;
    private const double Balanced = 1e-7;

    // Initial values are typed with few digits, so the inputs that fit them best leave this much.
    private const double RoughlyBalanced = 0.01;

    // Singular values below this share of the largest are directions in which the plant can rest anywhere.
    private const double Singular = 1e-12;

    private readonly EquationModel model;
    private readonly double[] values;
    private readonly double[] initial;
    private readonly List<Quantity> delays;

    public OperatingPoint(EquationModel model, IReadOnlyList<double> inputs, bool mustBeSound = true)
    {
        this.model = model;
        var system = new EquationSystem(model, new Moment());
        system.Start(inputs);
        if (mustBeSound)
        {
            system.RequireSoundStart();
        }

        values = system.Values;
        initial = [.. values];
        delays = [.. model.Order.Where(quantity => quantity.Kind == QuantityKind.Delayed)];
        Slopes = new Slopes(model, values);
    }

    public Slopes Slopes { get; }

    public List<string> Notes { get; } = [];

    private IEnumerable<Balance> DelayBalances => delays.Select(delay => new Balance(delay.Source!, delay));

    /// <summary>The inputs at which the initial states rest.</summary>
    /// <param name="model">The equations.</param>
    /// <param name="given">The inputs that are fixed; null for those to find.</param>
    public static double[] InputsAtRest(EquationModel model, IReadOnlyList<double?> given)
    {
        var free = model.Inputs.Where((_, j) => given[j] is null).ToList();

        // Zero is right for a file in deviations. Others may have no slope there.
        foreach (var guess in (double[])[0, 1, 50])
        {
            var point = new OperatingPoint(model, [.. given.Select(value => value ?? guess)], mustBeSound: false);
            var unknowns = free.Concat(point.delays).Concat(model.States.Where(state => state.BreaksCircle));
            List<Balance> balances = [.. model.States.Select(state => new Balance(state.Rate!)), .. point.DelayBalances];
            if (free.Count == 0 || point.Solve([.. unknowns.Select(quantity => (quantity, quantity.Range))], balances) <= RoughlyBalanced)
            {
                return [.. model.Inputs.Select(point.Slopes.ValueOf)];
            }
        }

        throw new BadInputException(
            $"{model.InputNames[0].Place}no values of the inputs keep the initial states at rest, so the operating point is not known. "
            + $"Give each input, as in --nominal {free[0].Name}=50.");
    }

    /// <summary>Moves the states to their rest, with the inputs as they are.</summary>
    public void Settle()
    {
        // A state that no rate depends on only integrates, and need not come to rest.
        var moving = model.States.Intersect(model.UsedByRates()).ToList();
        var left = Solve(
            [.. moving.Concat(delays).Select(quantity => (quantity, quantity.Range))],
            [.. moving.Select(state => new Balance(state.Rate!)), .. DelayBalances]);
        if (!(left <= Balanced))
        {
            initial.CopyTo(values, 0);
            Slopes.Evaluate();
            Notes.Add("No steady state was found with the actuators at nominal, so the model is taken at the initial states.");
            return;
        }

        foreach (var state in model.States.Except(moving))
        {
            var rate = Slopes.ValueOf(state.Rate!);
            var size = moving.Concat(model.Inputs).Concat(delays)
                .Sum(cause => Math.Abs(Slopes.To(cause)[state.Rate!.Slot]) * SizeOf(cause));
            if (Math.Abs(rate) > Balanced * size)
            {
                Notes.Add($"At this point {state.Title} drifts by {rate:G4} per {model.TimeUnit.Symbol()}.");
            }
        }
    }

    /// <summary>Moves the states and the inputs to a rest at which the outputs have these values.</summary>
    public void SettleAt(IReadOnlyList<double> outputs, IReadOnlyList<Interval> inputRanges)
    {
        var left = Solve(
            [.. model.States.Concat(delays).Select(quantity => (quantity, quantity.Range)), .. model.Inputs.Zip(inputRanges)],
            [
                .. model.States.Select(state => new Balance(state.Rate!)),
                .. DelayBalances,
                .. model.Outputs.Select((output, i) => new Balance(output, Target: outputs[i])),
            ]);
        if (!(left <= Balanced))
        {
            throw new JobFailedException(
                $"{model.OutputNames[0].Place}no steady state was found at the setpoints, with the actuators inside their ranges. "
                + "Check the setpoints, or give \"initial\" and \"nominal\" values that are nearer to them.");
        }
    }

    // What starts at zero has no size of its own to go by.
    private double SizeOf(Quantity quantity) =>
        Math.Max(Math.Abs(values[quantity.Slot]), initial[quantity.Slot] == 0 ? 1 : Math.Abs(initial[quantity.Slot]));

    /// <summary>Least squares in scaled values and equations. It returns the largest imbalance that is left, in that scale.</summary>
    private double Solve(List<(Quantity Quantity, Interval Range)> unknowns, List<Balance> balances)
    {
        Slopes.Evaluate();
        if (unknowns.Count == 0 || balances.Count == 0)
        {
            return 0;
        }

        for (var iteration = 0; ; iteration++)
        {
            var sizes = unknowns.ConvertAll(unknown => SizeOf(unknown.Quantity));
            var columns = unknowns.ConvertAll(unknown => Slopes.To(unknown.Quantity));
            var jacobian = Matrix<double>.Build.Dense(balances.Count, unknowns.Count, (i, j) => balances[i].Of(columns[j]) * sizes[j]);
            var weights = jacobian.RowNorms(1).MapIndexed((i, norm) => norm > 0 ? 1 / norm : 1 / SizeOf(balances[i].Left), Zeros.Include);
            Vector<double> Imbalance() => weights.MapIndexed((i, weight) => weight * (balances[i].Of(values) - balances[i].Target));
            var imbalance = Imbalance();
            if (!jacobian.ForAll(double.IsFinite) || !imbalance.ForAll(double.IsFinite))
            {
                return double.NaN;
            }

            var step = LeastSquares(jacobian.MapIndexed((i, _, slope) => slope * weights[i]), -imbalance);
            var start = unknowns.ConvertAll(unknown => values[unknown.Quantity.Slot]);
            bool Improves(double share)
            {
                foreach (var (j, (quantity, range)) in unknowns.Index())
                {
                    values[quantity.Slot] = range.Clamp(start[j] + share * step[j] * sizes[j]);
                }

                Slopes.Evaluate();
                return Imbalance().L2Norm() < imbalance.L2Norm();
            }

            var isDone = step.InfinityNorm() < Converged || iteration == MostIterations;
            if (isDone || !Enumerable.Range(0, MostHalvings).Any(halvings => Improves(Math.ScaleB(1, -halvings))))
            {
                Improves(0);
                return imbalance.InfinityNorm();
            }
        }
    }

    private static Vector<double> LeastSquares(Matrix<double> matrix, Vector<double> right)
    {
        var svd = matrix.Svd();
        var solution = Vector<double>.Build.Dense(matrix.ColumnCount);
        for (var k = 0; k < svd.S.Count && svd.S[k] > Singular * svd.S[0]; k++)
        {
            solution += svd.U.Column(k) * right / svd.S[k] * svd.VT.Row(k);
        }

        return solution;
    }

    /// <summary>The equation Left − Right = Target.</summary>
    private sealed record Balance(Quantity Left, Quantity? Right = null, double Target = 0)
    {
        public double Of(double[] bySlot) => bySlot[Left.Slot] - (Right is null ? 0 : bySlot[Right.Slot]);
    }
}
