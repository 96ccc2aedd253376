#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "stratawave/numerics/calculus.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;
using Values = std::vector<double>;

auto is_near(const Values& expected, double tolerance = 1e-12) { return Pointwise(DoubleNear(tolerance), expected); }

TEST(Statistics, MatchValuesWorkedOut) {
  EXPECT_EQ(median({4, 1, 3, 2}), 2.5);
  EXPECT_EQ(quantile({10, 0, 20}, 0.25), 5);
  EXPECT_EQ(quantile({10, 0, 20}, 1), 20);
  EXPECT_EQ(robust_deviation({1, 2, 3, 4, 1000}), 1.4826);
  const std::vector<double> xs{0, 10};
  const std::vector<double> ys{1, 3};
  EXPECT_EQ(interpolate(xs, ys, 2.5), 1.5);
  EXPECT_EQ(interpolate(xs, ys, 99), 3);
  EXPECT_THROW((void)median({}), std::invalid_argument);
}

TEST(Random, HasTheMomentsOfItsDistribution) {
  Random random(7);
  std::vector<double> draws(40000);
  for (double& draw : draws) draw = random.normal();
  EXPECT_NEAR(mean(draws), 0, 0.02);
  EXPECT_NEAR(root_mean_square(draws), 1, 0.02);
  EXPECT_EQ(Random(7, 1).uniform(), Random(7, 1).uniform());
  EXPECT_NE(Random(7, 1).uniform(), Random(7, 2).uniform());
}

TEST(Variance, IgnoresALargeOffset) { EXPECT_EQ(variance(Values{1e9 + 1, 1e9 + 3, 1e9 + 5, 1e9 + 7}), 5); }

TEST(VertexOffset, IsExactOnAParabola) {
  const Values indices{0, 1, 2, 3};
  for (const double sign : {1.0, -1.0}) {
    const Values values = numbers_of(indices, [&](double x) { return sign * (x - 1.3) * (x - 1.3); });
    EXPECT_NEAR(vertex_offset(values, 1), 0.3, 1e-12);
    EXPECT_EQ(vertex_offset(values, 2), -0.5);
    EXPECT_EQ(vertex_offset(values, 0), 0);
    EXPECT_EQ(vertex_offset(values, 3), 0);
  }
  EXPECT_EQ(vertex_offset(indices, 1), 0);
}

TEST(FitLine, MatchesSumsWorkedOut) {
  const StraightLine line = fit_line(Values{0, 1, 2, 3}, Values{1, 3, 2, 6});
  EXPECT_THAT((Values{line.slope, line.at(0), line.x_squares, line.residual_squares}), is_near({1.4, 0.9, 5, 4.2}));
  EXPECT_EQ(fit_line(Values{2, 2}, Values{1, 3}).at(7), 2);
  EXPECT_THROW((void)fit_line(Values{1, 2}, Values{1}), std::invalid_argument);
}

TEST(FitLine, CountsAWeightAsRepeats) {
  const StraightLine weighted = fit_line(Values{0, 1, 3, 9}, Values{1, 3, 2, 99}, Values{1, 2, 1, 0});
  const StraightLine repeated = fit_line(Values{0, 1, 1, 3}, Values{1, 3, 3, 2});
  EXPECT_NEAR(weighted.at(5), repeated.at(5), 1e-12);
  EXPECT_NEAR(weighted.residual_squares, repeated.residual_squares, 1e-12);
}

TEST(TheilSen, PassesOverAnOutlierAndOverClosePairs) {
  EXPECT_EQ(theil_sen_slope(Values{0, 1, 2, 3, 4}, Values{1, 3, 500, 7, 9}), 2);
  EXPECT_EQ(theil_sen_slope(Values{0, 0.5}, Values{0, 1}, 0.5), 0);
}

TEST(Regress, GivesTheTextbookErrorsOfALine) {
  const LinearRegression fit = regress({{1, 1, 1, 1}, {0, 1, 2, 3}}, Values{1, 3, 2, 6}).value();
  EXPECT_THAT(fit.coefficients, is_near({0.9, 1.4}));
  EXPECT_THAT(fit.residuals, is_near({0.1, 0.7, -1.7, 0.9}));
  // s^2 = 4.2 / 2; the intercept's variance is s^2 (1 / n + mean^2 / Sxx), and the slope's s^2 / Sxx.
  EXPECT_THAT(fit.errors, is_near({std::sqrt(2.1 * (0.25 + 2.25 / 5)), std::sqrt(2.1 / 5)}));
}

TEST(Regress, SaysWhatTheValuesCannotFix) {
  EXPECT_FALSE(regress({{1, 1, 1}, {0.1, 0.1, 0.1}}, Values{1, 2, 3}));
  EXPECT_FALSE(regress({{1}, {2}}, Values{1}));
  EXPECT_TRUE(std::isnan(regress({{1, 1}, {0, 1}}, Values{1, 2}).value().scatter));
}

TEST(Cholesky, FactorsAMatrixWorkedOut) {
  EXPECT_EQ(normal_matrix({{2, 0}, {1, 3}}), (Matrix{{4, 2}, {2, 10}}));
  const Cholesky factor({{3, 2}, {2, 9}}, 1.0);
  ASSERT_TRUE(factor.is_positive_definite());
  EXPECT_EQ(factor.lower(), (Matrix{{2, 1}, {0, 3}}));
  EXPECT_THAT(factor.solve_lower({2, 7}), is_near({1, 2}));
  EXPECT_THAT(factor.solve_upper({4, 6}), is_near({1, 2}));
  EXPECT_THAT(factor.solve({8, 22}), is_near({1, 2}));
  EXPECT_THAT(factor.inverse()[0], is_near({10.0 / 36, -2.0 / 36}));
  EXPECT_FALSE(Cholesky({{1, 2}, {2, 1}}).is_positive_definite());
}

TrialPoint rosenbrock(const Values& point) {
  const Values residuals{10 * (point[1] - point[0] * point[0]), 1 - point[0]};
  const Matrix jacobian{{20 * point[0], 1}, {-10, 0}};
  return {dot(residuals, residuals),
          [=] { return NormalEquations{normal_matrix(jacobian), transposed_times(jacobian, residuals)}; }};
}

TEST(LevenbergMarquardt, FollowsRosenbrocksValleyToItsEndOrToABound) {
  Values point{-1.2, 1};
  EXPECT_NEAR(levenberg_marquardt(rosenbrock, point, Values{-5, -5}, Values{5, 5}), 0, 1e-16);
  EXPECT_THAT(point, is_near({1, 1}, 1e-8));
  point = {-1.2, 1};
  EXPECT_NEAR(levenberg_marquardt(rosenbrock, point, Values{-5, -5}, Values{0.5, 5}), 0.25, 1e-8);
  EXPECT_THAT(point, is_near({0.5, 0.25}, 1e-5));
}

TEST(LevenbergMarquardt, KeepsToItsLongestStep) {
  Values point{0, 3};
  levenberg_marquardt(rosenbrock, point, Values{-5, -5}, Values{5, 5}, {.most_iterations = 1, .longest_step = 0.1});
  EXPECT_NEAR(point[1], 2.9, 1e-12);
}

TEST(Integrate, MatchesClosedFormsAcrossCornersAndSteps) {
  EXPECT_EQ(simpson(2, 0, 1, 8), 4);
  EXPECT_NEAR(integrate([](double x) { return std::sin(x); }, 0, std::numbers::pi, 1e-12), 2, 1e-10);
  EXPECT_NEAR(integrate([](double x) { return std::abs(x - 0.3); }, 0, 1, 1e-12), 0.29, 1e-10);
  EXPECT_NEAR(integrate([](double x) { return x < 0.3 ? 1.0 : 0.0; }, 1, 0, 1e-12), -0.3, 1e-10);
}

TEST(FindRoot, FindsACubeRootAndNeedsABracket) {
  const auto cubic = [](double x) { return x * x * x - 2; };
  EXPECT_NEAR(find_root(cubic, {0, -2}, {2, 6}, 1e-13), std::cbrt(2.0), 1e-13);
  EXPECT_EQ(find_root([](double x) { return x - 1; }, {0, -1}, {1, 0}, 1e-13), 1);
  EXPECT_THROW((void)find_root(cubic, {2, 6}, {3, 25}, 1e-13), std::invalid_argument);
}

}  // namespace

}  // namespace stratawave
