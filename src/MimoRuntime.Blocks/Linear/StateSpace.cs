using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>x′ = A·x + B·u, y = C·x + D·u for the rational part of a term.</summary>
/// <remarks>
/// The poles form a chain of first- and second-order sections with unit gain, so A is block lower triangular and every state is of the
/// input's size. The zeros are derivatives of the last section, which is the slowest so that those stay small.
/// </remarks>
internal sealed record StateSpace(Matrix<double> A, Vector<double> B, Vector<double> C, double D)
{
    /// <summary>Realises a proper term that has at least one pole.</summary>
    public static StateSpace Of(Term term)
    {
        var order = term.Order;
        var a = Matrix<double>.Build.Dense(order, order);
        var b = Vector<double>.Build.Dense(order);
        int row = 0, previous = -1;
        foreach (var pole in term.Poles().Where(pole => pole.Imaginary >= 0).OrderByDescending(pole => pole.Magnitude))
        {
            var driven = row;
            double input;
            if (pole.Imaginary == 0)
            {
                a[row, row] = pole.Real;
                input = pole.Real == 0 ? 1 : -pole.Real;
            }
            else
            {
                driven++;
                input = pole.Magnitude;
                (a[row, driven], a[driven, row], a[driven, driven]) = (input, -input, 2 * pole.Real);
            }

            if (previous < 0)
            {
                b[driven] = input;
            }
            else
            {
                a[driven, previous] = input;
            }

            (previous, row) = (row, driven + 1);
        }

        var derivative = Vector<double>.Build.Dense(order, i => i == previous ? term.Gain : 0);
        var numerator = Polynomial.Product(term.Numerator);
        var c = numerator[0] * derivative;
        var d = 0.0;
        for (var power = 1; power <= numerator.Degree; power++)
        {
            d += numerator[power] * (derivative * b);
            derivative *= a;
            c += numerator[power] * derivative;
        }

        return new StateSpace(a, b, c, d);
    }

    /// <summary>Over <paramref name="time"/>: e^(A·time) − I, and the states that a unit input and a unit slope leave behind.</summary>
    public (Matrix<double> Change, Vector<double> Step, Vector<double> Ramp) Advance(double time)
    {
        var order = B.Count;
        var augmented = Matrix<double>.Build.Dense(order + 2, order + 2);
        augmented.SetSubMatrix(0, 0, A * time);
        augmented.SetColumn(order, 0, order, B * time);
        augmented[order, order + 1] = 1;
        var change = ExponentialLessIdentity(augmented);
        return (change.SubMatrix(0, order, 0, order), change.Column(order, 0, order), change.Column(order + 1, 0, order) * time);
    }

    // Scaling and squaring. Leaving out the identity keeps every digit of a lag that is millions of scans long.
    private static Matrix<double> ExponentialLessIdentity(Matrix<double> matrix)
    {
        var halvings = (int)Math.Clamp(Math.Ceiling(Math.Log2(8 * matrix.InfinityNorm())), 0, 1000);
        var scaled = matrix * Math.ScaleB(1, -halvings);
        Matrix<double> sum = scaled, power = scaled;
        for (var k = 2; k <= 12; k++)
        {
            power = power * scaled / k;
            sum += power;
        }

        for (var k = 0; k < halvings; k++)
        {
            sum = 2 * sum + sum * sum;
        }

        return sum;
    }
}
