!> ITAKLP's inner loops. The build compiles this file once for each instruction set, under another module
!> name. Every sum is written out in a fixed order, so all the builds agree bit for bit.
module olmed_kernels_baseline
   use olmed_kernel_set, only: kernel_set_t
   use olmed_kinds, only: dp
   implicit none (type, external)
   private
   public :: get_kernels

   integer, parameter :: lanes = 8

contains

   subroutine get_kernels(kernels)
      type(kernel_set_t), intent(out) :: kernels

      kernels%add_columns => add_columns
      kernels%add_columns_twice => add_columns_twice
      kernels%times_vector => times_vector
      kernels%vector_times => vector_times
      kernels%rank_one_update => rank_one_update
      kernels%update_prices => update_prices
      kernels%steepest_edge => steepest_edge
      kernels%closing_speeds => closing_speeds
   end subroutine get_kernels

   !> Adds the listed columns, times their factors, to `total`. Four at a time saves loads and stores.
   pure subroutine add_columns(length, count, matrix, columns, factors, total)
      integer, value :: length, count
      ! allow(assumed-size)
      real(dp), intent(in) :: matrix(length, *), factors(count)
      integer, intent(in) :: columns(count)
      real(dp), intent(inout) :: total(length)
      integer :: i

      do i = 1, count - 3, 4
         total = total + ((factors(i)*matrix(:, columns(i)) + factors(i + 1)*matrix(:, columns(i + 1))) &
                          + (factors(i + 2)*matrix(:, columns(i + 2)) + factors(i + 3)*matrix(:, columns(i + 3))))
      end do
      do i = count - modulo(count, 4) + 1, count
         total = total + factors(i)*matrix(:, columns(i))
      end do
   end subroutine add_columns

   !> Two such sums, in one reading of the matrix.
   pure subroutine add_columns_twice(length, count, matrix, columns, factors, total, other_factors, other_total)
      integer, value :: length, count
      ! allow(assumed-size)
      real(dp), intent(in) :: matrix(length, *), factors(count), other_factors(count)
      integer, intent(in) :: columns(count)
      real(dp), intent(inout) :: total(length), other_total(length)
      integer :: i, j
      real(dp) :: a, b, c, d

      do i = 1, count - 3, 4
         do j = 1, length
            a = matrix(j, columns(i))
            b = matrix(j, columns(i + 1))
            c = matrix(j, columns(i + 2))
            d = matrix(j, columns(i + 3))
            total(j) = total(j) + ((factors(i)*a + factors(i + 1)*b) + (factors(i + 2)*c + factors(i + 3)*d))
            other_total(j) = other_total(j) + ((other_factors(i)*a + other_factors(i + 1)*b) &
                                               + (other_factors(i + 2)*c + other_factors(i + 3)*d))
         end do
      end do
      do i = count - modulo(count, 4) + 1, count
         do j = 1, length
            a = matrix(j, columns(i))
            total(j) = total(j) + factors(i)*a
            other_total(j) = other_total(j) + other_factors(i)*a
         end do
      end do
   end subroutine add_columns_twice

   pure subroutine times_vector(order, stride, matrix, vector, product)
      integer, value :: order, stride
      real(dp), intent(in) :: matrix(stride, order), vector(order)
      real(dp), intent(out) :: product(order)
      integer :: j

      if (order > 0) product = vector(1)*matrix(:order, 1)
      do j = 2, order
         if (vector(j) /= 0) product = product + vector(j)*matrix(:order, j)
      end do
   end subroutine times_vector

   pure subroutine vector_times(order, stride, matrix, vector, product)
      integer, value :: order, stride
      real(dp), intent(in) :: matrix(stride, order), vector(order)
      real(dp), intent(out) :: product(order)
      real(dp) :: partial(lanes), total
      integer :: i, j, whole

      whole = order - modulo(order, lanes)
      do j = 1, order
         total = 0
         if (whole > 0) then
            partial = 0
            do i = 0, whole - lanes, lanes
               partial = partial + vector(i + 1:i + lanes)*matrix(i + 1:i + lanes, j)
            end do
            total = ((partial(1) + partial(5)) + (partial(3) + partial(7))) &
                    + ((partial(2) + partial(6)) + (partial(4) + partial(8)))
         end if
         do i = whole + 1, order
            total = total + vector(i)*matrix(i, j)
         end do
         product(j) = total
      end do
   end subroutine vector_times

   !> Subtracts the outer product of `left` and `right`.
   pure subroutine rank_one_update(rows, columns, stride, matrix, left, right)
      integer, value :: rows, columns, stride
      real(dp), intent(inout) :: matrix(stride, columns)
      real(dp), intent(in) :: left(rows), right(columns)
      integer :: j

      do j = 1, columns
         if (right(j) /= 0) matrix(:rows, j) = matrix(:rows, j) - right(j)*left
      end do
   end subroutine rank_one_update

   !> Carries the reduced costs and the squared edge lengths over a pivot.
   pure subroutine update_prices(length, pivot_row, overlap, pivot, price, edge_length, prices, edge_lengths)
      integer, value :: length
      real(dp), intent(in) :: pivot_row(length)
      real(dp), intent(in) :: overlap(length)       !! each edge's inner product with the entering one
      real(dp), value :: pivot, price, edge_length  !! of the entering variable
      real(dp), intent(inout) :: prices(length), edge_lengths(length)
      real(dp) :: ratio, reciprocal
      integer :: j

      reciprocal = 1/pivot
      do j = 1, length
         ratio = pivot_row(j)*reciprocal
         prices(j) = prices(j) - ratio*price
         ! The floor keeps cancellation from making a length zero or negative.
         edge_lengths(j) = max(edge_lengths(j) + ratio*(ratio*edge_length - 2*overlap(j)), 1.0e-4_dp)
      end do
   end subroutine update_prices

   !> The variable whose edge gains most for its length, or 0 if none gains more than `tolerance`.
   pure subroutine steepest_edge(length, prices, may_rise, may_fall, edge_lengths, tolerance, scores, best)
      integer, value :: length
      real(dp), intent(in) :: prices(length), may_rise(length), may_fall(length), edge_lengths(length)
      real(dp), value :: tolerance
      real(dp), intent(out) :: scores(length)
      integer, intent(out) :: best
      real(dp) :: gain, top
      integer :: j

      top = 0
      do j = 1, length
         gain = max(prices(j)*may_rise(j), -prices(j)*may_fall(j))
         gain = merge(gain, 0.0_dp, gain > tolerance)
         scores(j) = gain*gain/edge_lengths(j)
         top = max(top, scores(j))
      end do
      best = 0
      if (.not. top > 0) return
      do best = 1, length - 1
         if (scores(best) == top) return
      end do
   end subroutine steepest_edge

   !> For each value, one over the step that takes it `tolerance` past the bound it is heading for.
   pure subroutine closing_speeds(length, values, rates, lower, upper, tolerance, speeds, fastest, largest_rate)
      integer, value :: length
      real(dp), intent(in) :: values(length), rates(length), lower(length), upper(length)
      real(dp), value :: tolerance
      real(dp), intent(out) :: speeds(length)
      real(dp), intent(inout) :: fastest, largest_rate  !! running maxima
      real(dp) :: above, below, top_speed, top_rate
      integer :: i

      top_speed = fastest
      top_rate = largest_rate
      do i = 1, length
         above = upper(i) - values(i)
         below = values(i) - lower(i)
         speeds(i) = abs(rates(i))/(max(merge(above, below, rates(i) > 0), 0.0_dp) + tolerance)
         top_speed = max(top_speed, speeds(i))
         top_rate = max(top_rate, abs(rates(i)))
      end do
      fastest = top_speed
      largest_rate = top_rate
   end subroutine closing_speeds

end module olmed_kernels_baseline
