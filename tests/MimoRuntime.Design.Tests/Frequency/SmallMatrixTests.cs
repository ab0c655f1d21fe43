using System.Numerics;

namespace MimoRuntime.Design.Tests;

public class SmallMatrixTests
{
    [Theory]
    [InlineData(2, 8, 4)]
    [InlineData(1e-20, 4e-20, 2e-20)]
    [InlineData(1e6, 1e-6, 1)]
    [InlineData(3, 0, 0)]
    public void The_spectral_radius_of_a_cross_coupling_is_its_geometric_mean(double above, double below, double radius) =>
        Near.Percent(radius, SmallMatrix.Build(2, (i, j) => i == j ? 0 : i < j ? new Complex(0, above) : -below).SpectralRadius(), 1e-6);

    [Fact]
    public void The_spectral_radius_of_a_triangular_matrix_is_its_largest_diagonal_element()
    {
        Complex[] diagonal = [new(3, -4), -5, 0.1];
        Near.Percent(5, SmallMatrix.Build(3, (i, j) => i == j ? diagonal[i] : i < j ? 100 : 0).SpectralRadius(), 1e-6);
    }
}
